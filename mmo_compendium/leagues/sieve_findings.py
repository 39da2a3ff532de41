"""What the two leagues and its own trials say of Sieve."""

import pandas as pd

from mmo_compendium.analysis.statistics import geometric_mean, wide
from mmo_compendium.leagues.first_standings import League
from mmo_compendium.leagues.second_standings import SecondLeague
from mmo_compendium.leagues.sieve_trials import (
    DEVELOPMENT_APPLIED,
    DEVELOPMENT_LEAGUE,
    DEVELOPMENT_ORDINARY,
    SHARING,
    STRAY,
    STRICT,
)
from mmo_compendium.report.tables import Table, plain_table
from mmo_compendium.runs.result_files import Results
from mmo_core.algorithms import label
from mmo_core.indicators import NAMES

DISTANCES = ("igdx", "gdx", "igdf")
TUNED_ON = {
    each[1] for each in (*DEVELOPMENT_LEAGUE, *DEVELOPMENT_APPLIED, *DEVELOPMENT_ORDINARY) if isinstance(each, tuple)
}
SIEVE = label("sieve")


def _split(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    tuned = table.index.isin(TUNED_ON)
    return {"tuned on": table[tuned], "held out": table[~tuned], "all": table}


def _best_other(table: pd.DataFrame) -> pd.Series:
    return table.drop(columns="sieve").min(axis=1)


class Trials:
    def __init__(self, own: Results, league: Results, applied: Results) -> None:
        self.own, self.league, self.second = own, League(league, ours=True), SecondLeague(applied, ours=True)
        self.ratios = self.league.over_the_floor()

    def first_league(self) -> Table:
        lines = {
            name: {
                "problems": len(part),
                "Sieve": geometric_mean(part.sieve),
                "the best other\non each problem": geometric_mean(_best_other(part)),
                **{label(key): geometric_mean(part[key]) for key in ("hrea", "mmoea_dc")},
                "Sieve ahead\nof all on": int((part.sieve < _best_other(part)).sum()),
            }
            for name, part in _split(self.ratios).items()
        }
        caption = f"{SIEVE} in the league: mean IGDX over the floor, as a geometric mean over the problems."
        return plain_table(pd.DataFrame.from_dict(lines, "index"), caption)

    def second_league(self) -> Table:
        lines = {}
        for name, part in _split(self.second.costs("igdx")).items():
            others = part.mean().drop("sieve")
            lines[name] = len(part), part.sieve.mean(), others.min(), label(others.idxmin()), (part.sieve == 1).sum()
        columns = ["problems", "Sieve", "the best other", "which is", "Sieve first on"]
        caption = f"{SIEVE} in the second league: mean IGDX rank of {part.shape[1]}."
        return plain_table(pd.DataFrame.from_dict(lines, "index", columns=columns), caption)

    def losses(self) -> Table:
        frames = []
        for table in (wide(self.league.rows, "igdx"), self.second.medians("igdx").loc[self.second.costs("igdx").index]):
            best = {"the best": _best_other(table), "which is": table.drop(columns="sieve").idxmin(axis=1).map(label)}
            frames.append(pd.DataFrame({"Sieve": table.sieve, **best}))
        frame = pd.concat(frames).query("Sieve >= `the best`")
        return plain_table(frame, f"Every problem of the two leagues on which {SIEVE} lacks the best IGDX.")

    def applied_ranks(self, strict: bool) -> pd.DataFrame:
        """Sieve's rank in the second league on each applied problem, with its default or the strict tolerance."""
        others = self.second.rows.query("suite == 'real' and algorithm != 'sieve'")
        own = self.own["strict"].assign(algorithm="sieve") if strict else self.second.rows.query("algorithm == 'sieve'")
        rows = pd.concat([others, own])
        ranks = pd.DataFrame({name: wide(rows, name, "median").rank(axis=1).sieve for name in DISTANCES})
        return ranks[ranks.index.isin(others.problem) & ranks.index.isin(self.second.costs("igdx").index)].dropna()

    def applied(self) -> Table:
        ranks = {"default": self.applied_ranks(False), f"tolerance {STRICT}": self.applied_ranks(True)}
        frame = pd.DataFrame({f"{NAMES[k]}\n{name}": own[k] for k in DISTANCES for name, own in ranks.items()})
        caption = f"The rank of {SIEVE} among {self.second.rows.algorithm.nunique()} on the applied problems."
        return plain_table(frame.dropna().astype(int), caption)

    def generated_means(self, indicator: str) -> pd.DataFrame:
        rows = self.own["main"]
        kind = rows.problem.str.replace(r"Scattered_D(\d+)_S\d_W(\d+)_\d+", r"\1 variables, box × \2", regex=True)
        return wide(rows.assign(problem=kind), indicator)

    def generated(self) -> Table:
        igdx = self.generated_means("igdx").rename(columns=lambda key: f"{label(key).partition(' (')[0]}\nIGDX")
        extra = {"Sieve\nsets reached": self.generated_means("sets_reached").sieve}
        extra["share of Sieve's\npoints astray"] = self.generated_means("strays").sieve
        caption = f"{SIEVE} on generated problems with four sets: means. Astray is over {STRAY} from every set."
        return plain_table(igdx.assign(**extra), caption, igdx.eq(igdx.min(axis=1), axis=0))

    def ordinary_means(self, indicator: str) -> pd.DataFrame:
        return wide(self.own["ordinary"], indicator)

    def ordinary(self) -> Table:
        igdf, strays = self.ordinary_means("igdf"), self.ordinary_means("strays")
        frame = pd.DataFrame({"Sieve\nIGDF": igdf.sieve, "NSGA-II\nIGDF": igdf.nsga2})
        frame["share of Sieve's\npoints astray"], frame["share of NSGA-II's"] = strays.sieve, strays.nsga2
        return plain_table(frame, f"{SIEVE} on problems with one set: means. Astray is over {STRAY} from the front.")

    def shared(self) -> Table:
        """On the seeds and problems that both have."""
        rows = self.own["shared"]
        plain = self.league.rows.merge(rows[["problem", "seed"]].drop_duplicates())
        floor, keys = self.league.floor, [*SHARING, "sieve"]
        both = {
            "as published": plain,
            "with the archive\nand the last step": pd.concat([rows, plain.query("algorithm == 'sieve'")]),
        }
        frame = pd.DataFrame(
            {name: geometric_mean(wide(each, "igdx").div(floor, axis=0)) for name, each in both.items()}
        )
        for name in DISTANCES[1:]:
            table = wide(list(both.values())[1], name)
            frame[f"then, {NAMES[name]}\nover Sieve's"] = geometric_mean(table.div(table.sieve, axis=0))
        caption = f"Mean IGDX over the floor, as a geometric mean over the league; {rows.seed.nunique()} runs."
        return plain_table(frame.loc[keys].rename(index=label), caption)

    def ablation(self) -> Table:
        rows, columns = self.own["ablation"], {}
        kinds = rows.suite.map({"own": "generated", "ordinary": "ordinary"}).fillna("league")
        for kind, names in [("league", DISTANCES), ("generated", DISTANCES[:1]), ("ordinary", DISTANCES[2:])]:
            for name in names if kind in set(kinds) else ():
                table = wide(rows[kinds == kind], name, by="variant")
                columns[f"{kind}\n{NAMES[name]}"] = geometric_mean(table.div(table.pop("nothing"), axis=0))
        caption = (
            f"{SIEVE} without each part, over the whole: geometric means; above 1, the part helps. "
            f"{rows.seed.nunique()} runs. Generated: two problems with 10 variables."
        )
        return plain_table(pd.DataFrame(columns).rename_axis("without"), caption)
