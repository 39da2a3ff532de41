"""What the two leagues and its own trials say of Sieve."""

import pandas as pd

from mmo_compendium.analysis.statistics import geometric_mean, wide
from mmo_compendium.leagues.first_standings import League
from mmo_compendium.leagues.second_standings import SecondLeague
from mmo_compendium.leagues.sieve_trials import SIFTED_RIVALS, STRAY_DISTANCE, STRICT_TOLERANCE, TUNED_ON
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs.result_files import Results
from mmo_core.algorithms import label
from mmo_core.algorithms.sieve import TOLERANCE
from mmo_core.indicators import NAMES

COMPARED_INDICATORS = ("igdx", "gdx", "igdf")
SIEVE_LABEL = label("sieve")

# The indicators that the ablation reports for each group of problems.
ABLATION_INDICATORS = {
    "league": COMPARED_INDICATORS,
    "generated": ("igdx",),
    "ordinary": ("igdf",),
    "applied": ("igdx", "igdf"),
}

# A generated problem is named by its variables, its sets, the widening of its box and its seed.
GENERATED_NAME = r"Scattered_D(?P<n_var>\d+)_S\d_W(?P<widen>\d+)_\d+"
GENERATED_KIND = r"\g<n_var> variables, box × \g<widen>"


def _split_by_tuning(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The rows of the problems that Sieve was tuned on, those of the others, and all."""
    tuned = table.index.isin(TUNED_ON)
    return {"tuned on": table[tuned], "held out": table[~tuned], "all": table}


def _beside_the_best_other(igdx: pd.DataFrame) -> pd.DataFrame:
    """For each problem: Sieve's IGDX, the best IGDX of the other algorithms, and whose that is."""
    others = igdx.drop(columns="sieve")
    columns = {
        "Sieve": igdx["sieve"],
        "the best": others.min(axis=1),
        "which is": others.idxmin(axis=1).map(label),
    }
    return pd.DataFrame(columns)


def _mean_ratio(table: pd.DataFrame, base: pd.Series) -> pd.Series:
    """Each column divided by `base`, as a geometric mean over the problems."""
    return geometric_mean(table.div(base, axis=0))


def _igdx_heading(algorithm: str) -> str:
    name, _, _ = label(algorithm).partition(" (")
    return f"{name}\nIGDX"


class Trials:
    """The tables of the Sieve notebook.

    Parameters
    ----------
    own : Results
        The results of Sieve's own trials.
    league : Results
        Those of the first league.
    applied : Results
        Those of the second league.

    Attributes
    ----------
    own : Results
        As given.
    league : League
        The first league, with Sieve in it.
    second : SecondLeague
        The second league, with Sieve in it.
    ratios : DataFrame
        Mean IGDX divided by the floor in the first league, with a row per problem and a column per algorithm.
    """

    def __init__(self, own: Results, league: Results, applied: Results) -> None:
        self.own = own
        self.league = League(league, ours=True)
        self.second = SecondLeague(applied, ours=True)
        self.ratios = self.league.over_the_floor()

    def first_league(self) -> Table:
        """How near Sieve and its rivals get to the floor, on the problems that it was tuned on and on the others."""
        lines = {}
        for group, ratios in _split_by_tuning(self.ratios).items():
            best_other = ratios.drop(columns="sieve").min(axis=1)
            lines[group] = {
                "problems": len(ratios),
                "Sieve": geometric_mean(ratios["sieve"]),
                "the best other\non each problem": geometric_mean(best_other),
                label("hrea"): geometric_mean(ratios["hrea"]),
                label("mmoea_dc"): geometric_mean(ratios["mmoea_dc"]),
                "Sieve ahead\nof all on": int((ratios["sieve"] < best_other).sum()),
            }
        caption = f"{SIEVE_LABEL} in the league: mean IGDX over the floor, as a geometric mean over the problems."
        return plain_table(pd.DataFrame.from_dict(lines, orient="index"), caption)

    def second_league(self) -> Table:
        """Sieve's mean IGDX rank in the second league, on the problems that it was tuned on and on the others."""
        all_ranks = self.second.costs("igdx")
        lines = {}
        for group, ranks in _split_by_tuning(all_ranks).items():
            others = ranks.mean().drop("sieve")
            lines[group] = {
                "problems": len(ranks),
                "Sieve": ranks["sieve"].mean(),
                "the best other": others.min(),
                "which is": label(others.idxmin()),
                "Sieve first on": (ranks["sieve"] == 1).sum(),
            }
        caption = f"{SIEVE_LABEL} in the second league: mean IGDX rank of {len(all_ranks.columns)}."
        return plain_table(pd.DataFrame.from_dict(lines, orient="index"), caption)

    def _ranked_in_igdx(self) -> pd.Index:
        """The problems of the second league on which IGDX counts."""
        return self.second.costs("igdx").index

    def losses(self) -> Table:
        """The problems of both leagues on which another algorithm's IGDX is at least as good as Sieve's."""
        in_first = wide(self.league.rows, "igdx")
        in_second = self.second.medians("igdx").loc[self._ranked_in_igdx()]
        frame = pd.concat([_beside_the_best_other(in_first), _beside_the_best_other(in_second)])
        lost = frame[frame["Sieve"] >= frame["the best"]]
        return plain_table(lost, f"Every problem of the two leagues on which {SIEVE_LABEL} lacks the best IGDX.")

    def applied_ranks(self, strict: bool) -> pd.DataFrame:
        """Sieve's rank in the second league, with a row per applied problem and a column per indicator.

        With `strict`, its runs with the strict tolerance replace those with its default.
        """
        rival_runs = self.second.rows.query("suite == 'real' and algorithm != 'sieve'")
        if strict:
            sieve_runs = self.own["strict"].assign(algorithm="sieve")
        else:
            sieve_runs = self.second.rows.query("algorithm == 'sieve'")
        rows = pd.concat([rival_runs, sieve_runs])

        by_indicator = {}
        for indicator in COMPARED_INDICATORS:
            medians = wide(rows, indicator, "median")
            by_indicator[indicator] = medians.rank(axis=1)["sieve"]
        ranks = pd.DataFrame(by_indicator)

        is_applied = ranks.index.isin(rival_runs.problem)
        is_ranked = ranks.index.isin(self._ranked_in_igdx())
        return ranks[is_applied & is_ranked].dropna()

    def applied(self) -> Table:
        """Sieve's ranks on the applied problems, with its default tolerance and with the strict one."""
        default = self.applied_ranks(strict=False)
        strict = self.applied_ranks(strict=True)
        columns = {}
        for indicator in COMPARED_INDICATORS:
            columns[f"{NAMES[indicator]}\ndefault"] = default[indicator]
            columns[f"{NAMES[indicator]}\ntolerance {STRICT_TOLERANCE}"] = strict[indicator]
        frame = pd.DataFrame(columns).dropna().astype(int)
        caption = f"The rank of {SIEVE_LABEL} among {self.second.rows.algorithm.nunique()} on the applied problems."
        return plain_table(frame, caption)

    def generated_means(self, indicator: str) -> pd.DataFrame:
        """Means on the generated problems, with a column per algorithm.

        A row, such as "3 variables, box × 15", pools the problems that differ only in their seed.
        """
        rows = self.own["main"]
        kinds = rows.problem.str.replace(GENERATED_NAME, GENERATED_KIND, regex=True)
        return wide(rows.assign(problem=kinds), indicator)

    def generated(self) -> Table:
        """Each algorithm's mean IGDX on the generated problems, with Sieve's sets reached and share of strays."""
        igdx = self.generated_means("igdx").rename(columns=_igdx_heading)
        is_best = igdx.eq(igdx.min(axis=1), axis=0)

        frame = igdx.copy()
        frame["Sieve\nsets reached"] = self.generated_means("sets_reached")["sieve"]
        frame["share of Sieve's\npoints astray"] = self.generated_means("strays")["sieve"]
        caption = (
            f"{SIEVE_LABEL} on generated problems with four sets: means. "
            f"Astray is over {STRAY_DISTANCE} from every set."
        )
        return plain_table(frame, caption, bold=is_best)

    def ordinary_means(self, indicator: str) -> pd.DataFrame:
        """Means on the problems with one Pareto set, with a row per problem and a column per algorithm."""
        return wide(self.own["ordinary"], indicator)

    def ordinary(self) -> Table:
        """Sieve beside NSGA-II on the problems with one Pareto set: mean IGDF and share of strays."""
        igdf = self.ordinary_means("igdf")
        strays = self.ordinary_means("strays")
        columns = {
            "Sieve\nIGDF": igdf["sieve"],
            "NSGA-II\nIGDF": igdf["nsga2"],
            "share of Sieve's\npoints astray": strays["sieve"],
            "share of NSGA-II's": strays["nsga2"],
        }
        caption = f"{SIEVE_LABEL} on problems with one set: means. Astray is over {STRAY_DISTANCE} from the front."
        return plain_table(pd.DataFrame(columns), caption)

    def shared(self) -> Table:
        """What the rivals gain from Sieve's archive and last step.

        Their runs as published, and Sieve's, come from the first league, on the same problems and seeds.
        """
        sifted_runs = self.own["shared"]
        league_runs = self._same_runs_in_the_league(sifted_runs)
        sifted_and_sieve = pd.concat([sifted_runs, league_runs.query("algorithm == 'sieve'")])

        floor = self.league.floor
        columns = {
            "as published": _mean_ratio(wide(league_runs, "igdx"), floor),
            "with the archive\nand the last step": _mean_ratio(wide(sifted_and_sieve, "igdx"), floor),
        }
        frame = pd.DataFrame(columns)
        for indicator in ("gdx", "igdf"):
            means = wide(sifted_and_sieve, indicator)
            frame[f"then, {NAMES[indicator]}\nover Sieve's"] = _mean_ratio(means, means["sieve"])

        frame = frame.loc[[*SIFTED_RIVALS, "sieve"]].rename(index=label)
        caption = f"Mean IGDX over the floor, as a geometric mean over the league; {sifted_runs.seed.nunique()} runs."
        return plain_table(frame, caption)

    def _same_runs_in_the_league(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The league's runs on the problems and seeds that `rows` has."""
        return self.league.rows.merge(rows[["problem", "seed"]].drop_duplicates())

    def igdx_by_budget(self) -> dict[str, pd.DataFrame]:
        """For each share of the league's budget: mean IGDX, with a row per problem and a column per algorithm."""
        short_runs = self.own["budget"]
        tables = {}
        for tenths, rows in short_runs.groupby("variant"):
            tables[f"{tenths}0%"] = wide(rows, "igdx")
        tables["100%"] = wide(self._same_runs_in_the_league(short_runs), "igdx")[short_runs.algorithm.unique()]
        return tables

    def budget_curve(self) -> pd.DataFrame:
        """Mean IGDX over the floor, with a row per share of the league's budget and a column per algorithm."""
        means = {share: _mean_ratio(igdx, self.league.floor) for share, igdx in self.igdx_by_budget().items()}
        return pd.DataFrame(means).T

    def wins_by_budget(self) -> Table:
        """On how many held-out problems Sieve has a better mean IGDX than both HREA and MMOEA/DC."""
        lines = {}
        for share, igdx in self.igdx_by_budget().items():
            held_out = _split_by_tuning(igdx)["held out"]
            wins = held_out["sieve"] < held_out.drop(columns="sieve").min(axis=1)
            lines[share] = {"problems": len(wins), "Sieve ahead of both on": int(wins.sum())}
        caption = f"{SIEVE_LABEL} against HREA and MMOEA/DC on the league's held-out problems, by mean IGDX."
        return plain_table(pd.DataFrame.from_dict(lines, orient="index").rename_axis("budget"), caption)

    def tolerances(self) -> Table:
        """What a smaller tolerance does in the league."""
        smaller = self.own["tolerance"]
        default = self._same_runs_in_the_league(smaller).query("algorithm == 'sieve'").assign(variant=f"{TOLERANCE}")
        rows = pd.concat([smaller, default])
        sets_reached = wide(rows, "sets_reached", by="variant")
        has_lost_a_set = sets_reached.rsub(sets_reached[f"{TOLERANCE}"], axis=0) > 1 / 2
        columns = {
            "IGDX over\nthe floor": _mean_ratio(wide(rows, "igdx", by="variant"), self.league.floor),
            "problems on which\nmost runs lose a set": has_lost_a_set.sum(),
        }
        caption = (
            f"{SIEVE_LABEL} in the league, by tolerance; {smaller.seed.nunique()} runs. The default is {TOLERANCE}."
        )
        return plain_table(pd.DataFrame(columns).rename_axis("tolerance"), caption)

    def ablation(self) -> Table:
        """For each part of Sieve, the indicators without that part divided by those of the whole algorithm."""
        rows = self.own["ablation"]
        groups = rows.suite.map({"own": "generated", "ordinary": "ordinary", "real": "applied"}).fillna("league")

        columns = {}
        for group, indicators in ABLATION_INDICATORS.items():
            runs = rows[groups == group]
            if runs.empty:  # a reduced run need not cover every group
                continue
            for indicator in indicators:
                means = wide(runs, indicator, by="variant")
                whole = means.pop("nothing")  # the variant that lacks nothing
                columns[f"{group}\n{NAMES[indicator]}"] = _mean_ratio(means, whole)
        caption = (
            f"{SIEVE_LABEL} without each part, over the whole: geometric means; above 1, the part helps. "
            f"{rows.seed.nunique()} runs. Generated: two problems with 10 variables."
        )
        return plain_table(pd.DataFrame(columns).rename_axis("without"), caption)
