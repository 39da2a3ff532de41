"""What notebook 8 says must follow from what it computes."""

import numpy as np
import pytest
from sentences import concludes, introduces, solves

import mmo_core as mmo
from mmo_core.indicators import gdx, igd

pytestmark = pytest.mark.xdist_group("prose 08")  # so that only one worker runs the notebook


@introduces("One call gives 400 plots, spread over every part of the town that is worth a look.")
def test_the_plots_are_feasible_and_spread(town, found_plots):
    assert (town.constraints(found_plots.X) <= 0).all()
    assert mmo.sets_reached(found_plots.X, town) >= 12


@introduces("The good plots form neighbourhoods all over the town, and each offers its own trade-offs.")
def test_the_neighbourhoods_are_equally_good(summary):
    assert len(summary) >= 4
    assert summary["worse by"].max() < 0.01


@introduces("The search slides down CV into two thin arcs.")
def test_the_search_finds_the_arcs(run):
    assert run.feasible
    assert (run.G <= 0).all()


@concludes(
    "The second answer has both sets, and also strays, which lie on neither.",
    "Run as published, with `normalize=False`, it loses the local set.",
)
def test_normalizing_saves_the_local_set(benchmark, found):
    assert [mmo.sets_reached(run.X, benchmark) for run in found.values()] == [1, 2]


@introduces("A method that keeps whatever no *neighbour* beats then keeps nearly everything.")
def test_hrea_keeps_strays_in_many_variables(pair, ordinary):
    assert gdx(pair[1].X, ordinary) > 10 * gdx(pair[0].X, ordinary)
    assert igd(pair[1].F, ordinary.reference().F) > 10 * igd(pair[0].F, ordinary.reference().F)


@introduces(
    "NSGA-II is last in IGDX and first in GDX: what it returns is right, but it is not all.",
    "In IGDX the test cannot separate most of the entrants, and none reaches even two thirds of the sets.",
)
def test_the_standings(second):
    standings = second.standings()
    assert standings.igdx.idxmax() == standings.gdx.idxmin() == "nsga2"
    assert len(second.first("igdx")) > len(standings) / 2
    assert standings.reached.max() < 2 / 3


@introduces("HREA has the best mean rank under constraints in two variables, and the worst on the ordinary problems.")
def test_the_order_depends_on_the_kind(second):
    cmmf, plain = (second.costs("igdx", suite).mean() for suite in ("cmmf", "ordinary"))
    assert cmmf["hrea"] == cmmf.min()
    assert plain["hrea"] == plain.max()


@introduces(
    "Its tolerance then applies as if the front ran from 1 to 2, and more strays get in: its GDX rank is worse.",
    "On the ordinary problems, NSGA-II's front is the best or within a tenth of it.",
)
def test_normalizing_has_a_price(second):
    standings = second.standings()
    assert standings.gdx["hrea"] > standings.gdx["HREA, not normalized"]
    fronts = second.medians("igdf", "ordinary")
    assert (fronts.nsga2 < 1.1 * fronts.min(axis=1)).all()


@introduces("From eight variables on, no entrant's median run reaches more than one.")
def test_many_variables_are_the_limit(second):
    reached = second.medians("sets_reached", "polygon")
    assert reached.loc[["Polygon_M3_D8", "Polygon_M4_D10", "Polygon_M8_D20"]].max(axis=None) <= 1


@solves("The wrong half, which is why a comparison is refused.")
def test_a_comparison_as_a_constraint(wrong, right, printed):
    assert wrong.min() >= 2 >= right.max()
    assert "returned True or False" in printed


@solves("The former local set.")
def test_a_constraint_makes_the_local_set_the_answer(result):
    assert abs(np.median(result.X[:, 1]) - 0.75) < 0.02


@solves("A quarter of the first sample, and few later: the search learns to stay out.")
def test_the_search_avoids_failures(result):
    assert result.X[:, 0].max() <= 2.5
    assert 0 < result.n_failed < result.n_evals / 4
