"""What people and their tools call columns and arrays."""

import re

_OBJECTIVE = r"f|fx|y|pf|objs?|objv|objectives?|fvals?|fit(?:ness)?|costs?|values?"
_RUN = r"runs?|seeds?|trials?|reps?|repeats?|repetitions?|replicates?|replications?|restart|experiment|random state"
_RUN += r"|runid|lauf|运行|种子"
_TIME = r"gens?|generations?|iters?|iterations?|it|epochs?|steps?|n?fes?|nfev|n?evals?|evaluations?|迭代|代数"
_COUNTED = (
    r"(?:(?:n|no|num|number|id|i|random|rng|rand|independent) (?:of )?)?(?:{})(?: ?(?:id|no|nr|num|number|idx|index))?"
)

VARIABLE = re.compile(r"(?:params \D*?|(?:x|vars?|variables?|decs?|decision(?: variable)?|ps) ?)(\d+)\b.*")
OBJECTIVE = re.compile(rf"(?:{_OBJECTIVE}) ?(\d+)\b.*")
PARAMETER, VALUE = re.compile("params .+"), re.compile("values .+")  # Optuna's, under the user's own names
RUN = re.compile(_COUNTED.format(_RUN))
GENERATION = re.compile(_COUNTED.format(_TIME) + "|system attrs .*generation")
SUBJECT = re.compile(r"(?:alg|algo|algorithm|method|solver|optimi[sz]er|problem|instance)(?: name| id)?")
STATE = re.compile("state")
INDEX = re.compile(r"|unnamed 0|index|idx|id|no|number|row|solution|individual")
REMARK = re.compile(
    r"state|duration|datetime.*|rank|front|cluster|niche|species|crowding.*"
    r"|feasible|cv|(?:g|con|cons|constraint) ?\d*|notes?"
)
RUN_TITLE, GENERATION_TITLE = (re.compile(_COUNTED.format(each) + r" ?\d+") for each in (_RUN, _TIME))

VARIABLES = re.compile(r"xs?|ps|(?:pop ?)?(?:dec|var)s?|variables|pop(?:ulation)?|solutions?|positions?|pareto set")
OBJECTIVES = re.compile(rf"(?:(?:pop|final|best|all) ?)?(?:{_OBJECTIVE}|fs|(?:pareto )?front)(?: ?\d+)?")
HISTORY = re.compile(rf"(?:.* )?(?:hist|history|trace|{_TIME})(?: .*)?")


def plain(name: object) -> str:
    """Lower-case words, however they were joined: RunID, run_id and "Run id." are one name."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-zD])", " ", name) if isinstance(name, str) else ""
    return re.sub(r"[\W_]+", " ", spaced.lower()).strip()


def is_a(pattern: re.Pattern[str], name: object) -> bool:
    return pattern.fullmatch(plain(name)) is not None
