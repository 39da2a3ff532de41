"""Small cases whose answers come from the authors' released code, or from their formulas by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mmo_core as mmo
from mmo_core.algorithms import hrea, mmode_ap, mmode_cscd, mmoea_cas, mmoea_dc, spea2, trimoea
from mmo_core.algorithms.cpdea import archive as double_archive
from mmo_core.algorithms.cpdea import kernel_width
from mmo_core.algorithms.cpdea import population as penalised
from mmo_core.algorithms.map_swarms import pigeon_pulls, som
from mmo_core.algorithms.mmode_ap import affinity
from mmo_core.algorithms.trimoea.archives import diversity_archive
from mmo_core.algorithms.trimoea.niching import niche_rounds
from mmo_core.parts import crowding, differential, swarm
from mmo_core.parts import cscd as clustered
from mmo_core.parts.distances import harmonic_distance, nearest_rows
from mmo_core.parts.local_dominance import box_density
from mmo_core.parts.run import MeteredProblem
from mmo_core.parts.sorting import best_first, pareto_rank
from mmo_core.parts.thinning import thin_by_nearest
from mmo_core.parts.variation import crossed, mutated, spread
from mmo_core.parts.weights import weight_vectors


def rows(*values):
    return np.array(values, dtype=float).reshape(len(values), -1)


def close(actual, expected):
    assert_allclose(actual, expected, atol=1e-5)


def numbers(selection):
    """Members counted from 1, from a mask or from row numbers."""
    return ((np.flatnonzero(selection) if selection.dtype == bool else selection) + 1).tolist()


def box(lower, upper):
    return MeteredProblem(mmo.Problem(np.square, lower, upper), 1)


class Draws:
    """A random generator that always draws the same number."""

    def __init__(self, value):
        self.random = lambda shape: np.full(shape, value)


EX, EF = rows((0, 0), (4, 1), (1, 2), (2, 6), (10, 10)), rows((0, 10), (1, 6), (3, 5), (6, 2), (10, 0))
SX = rows((0, 0), (1, 4), (2, 1), (6, 2), (10, 8), (5, 5))
SF = rows((0, 10), (1, 6), (3, 5), (6, 1), (10, 0), (7, 7))
ONE_FRONT = np.zeros(5, np.int64)


def test_sbx_and_polynomial_mutation():
    close(spread(0.25), 0.967532)
    close(crossed(0.2, 0.6, 0.5 + 0.25 / 4), (0.206494, 0.593506))
    close(crossed(0.2, 0.6, 0.75 + 0.25 / 4), (0.593506, 0.206494))
    assert crossed(0.2, 0.6, 0.49) == (0.2, 0.6)
    close(mutated(0.2, 0.0, 1.0, 0.25), 0.167955)


def test_weight_vectors():
    sizes = [len(weight_vectors(n, m)) for n, m in [(100, 2), (100, 3), (300, 3), (400, 4), (20, 5)]]
    assert sizes == [100, 91, 300, 364, 15 + 5]
    assert weight_vectors(5, 2)[:, 0].tolist() == [1e-6, 0.25, 0.5, 0.75, 1]


def test_harmonic_distance():
    close(harmonic_distance(rows(0, 1, 3)), [0.5, 0.444444, 0.8])
    close(harmonic_distance(rows(0, 0, 1)), [0, 0, 1])


def test_crowding_of_nsga2_dn_nsga2_and_omni_optimizer():
    objective, decision = crowding.crowding_distance(EF), crowding.crowding_distance(EX)
    close(objective, [np.inf, 0.8, 0.9, 1.2, np.inf])
    close(decision, [np.inf, 1.0, 0.7, 1.1, np.inf])
    assert sorted(numbers(best_first(ONE_FRONT, objective)[:4])) == [1, 3, 4, 5]
    assert numbers(best_first(ONE_FRONT, decision)[:4]) == [1, 5, 4, 2]
    close(crowding.special_crowding_distance(EX, EF, ends=crowding.DOUBLED), [0.5, 0.4, 0.35, 0.6, 1])


def test_spea2_fitness_and_truncation():
    close(spea2.fitness_of(rows((1, 3), (3, 1), (2, 4), (4, 5))), [0.207107, 0.193713, 2.236068, 4.17839])
    assert [numbers(thin_by_nearest(EF, n)) for n in (4, 3)] == [[1, 3, 4, 5], [1, 3, 5]]


def test_special_crowding_distance():
    close(crowding.special_crowding_distance(SX, SF, pareto_rank(SF)), [0.225, 0.4, 0.375, 0.6, 0.9, 1])
    assert numbers(crowding.scd_cut(SX, SF, 6)) == [5, 4, 2, 3, 1, 6]
    close(crowding.special_crowding_distance(np.ones((3, 2)), np.ones((3, 2))), [1, 1, 0])
    close(crowding.special_crowding_distance(SX[:2], SF[:2]), [0.5, 0.5])


def test_one_duplicate_changes_the_leader_of_a_memory():
    assert numbers(swarm.short_scd_cut(SX[:3], SF[:3], 1)) == [2]
    X, F = SX[[0, 1, 2, 1]], SF[[0, 1, 2, 1]]
    order = swarm.short_scd_cut(X, F, 4)
    assert X[order].tolist() == SX[[2, 0, 1, 1]].tolist()
    close(crowding.special_crowding_distance(X, F)[order], [1, 0.75, 0.73333, 0.26667])


def test_a_particle_that_leaves_the_box():
    V = swarm.accelerate(0.7298 * rows(1), (2.05 * rows(-0.5), 2.05 * rows(0.5)), box([0], [4]), Draws(0.5))
    close(V, [[0.7298]])
    close(swarm.bring_back(3.5 + V, box([0], [4]), Draws(0.2)), [[3.8]])


def test_a_pigeon_halfway_through_its_flight():
    pulls = pigeon_pulls(rows(0), rows(2), rows(1), t=10, T=100, gain=3)
    close(swarm.accelerate(np.exp(-0.3 * 10) * rows(1), pulls, box([-9], [9]), Draws(0.5)), [[2.299787]])


def test_trimoea_convergence_archive_and_recombination():
    x2, cost = rows(0.25, 0.30, 0.75, 0.72, 0.5), np.array([0, 0.1, 0.004, 0.3, 1])
    assert niche_rounds(x2, cost, 0.1, 4).tolist() == [1, 2, 1, 0, 1]
    joined = trimoea.recombine(rows((9, 0.25), (9, 0.75)), rows((0, 9), (1, 9)), np.array([False, True]))
    assert joined.tolist() == [[0, 0.25], [1, 0.25], [0, 0.75], [1, 0.75]]


@pytest.mark.parametrize(("n", "kept"), [(2, [1, 5]), (3, [1, 3, 5]), (4, [1, 3, 4, 5])])
def test_trimoea_diversity_archive(n, kept):
    t = np.array([0, 0.1, 0.2, 0.9, 1])
    keep, _ = diversity_archive(rows(0.1, 0.15, 0.6, 0.9, 0.95), np.c_[t, 1 - t], weight_vectors(2, 2), 0.1, n)
    assert numbers(keep) == kept


def test_cas_adds_each_clusters_best_and_deletes_from_the_fullest_cluster():
    X, F = rows(0, 0.1, 0.12, 0.3, 0.9, 1), rows((0, 4), (1, 3), (1.1, 2.9), (4, 0), (1.5, 4), (5, 5))
    cluster = np.array([0, 0, 0, 0, 1, 1])
    assert numbers(mmoea_cas.addition(F, cluster, 4)) == [1, 2, 3, 4, 5]
    assert numbers(mmoea_cas.deletion(X[:5], F[:5], cluster[:5], weight_vectors(2, 2), 4)) == [1, 3, 4, 5]


def test_cpdea_removal():
    X, F = rows(0, 0.1, 0.3, 0.6, 1), rows((1, 4), (2, 5), (2, 2), (3, 3), (4, 1))
    population = penalised.population_of(X, F, kernel_width(box([0], [1]), 5, 2))
    assert penalised.most_crowded(population) == 1
    close(population.penalty[3], 0.752844)
    room = [penalised.room_of(population.distance, population.half, i) for i in (0, 2, 3, 4)]
    close(room, [0.787904, 0.621938, 0.725972, 1.458526])


@pytest.mark.parametrize(
    ("n", "room"), [(5, [1.95585, 1.52715, 1.30939, 1.85894, 3.34866]), (4, [0.768608, 0.767809, 0.959436, 1.92717])]
)
def test_cpdea_archive(n, room):
    archive = double_archive.empty_archive(n, 2, 2)
    for i in range(5):
        double_archive.offer(archive, EX[i : i + 1], EF[i : i + 1])
    close(archive.room[archive.held], room)


@pytest.mark.parametrize(
    ("n", "threshold", "kept"),
    [(8, 5, [1, 3, 4, 6, 7, 9, 10, 12]), (6, 5, [1, 4, 6, 7, 9, 12]), (6, 6, [1, 2, 3, 4, 5, 6])],
)
def test_mmoea_dc_selection(n, threshold, kept):
    X = rows(0, 0.02, 0.05, 0.09, 0.14, 0.2, 0.8, 0.82, 0.85, 0.89, 0.94, 1)
    t = np.array([0, 0.1, 0.3, 0.6, 0.85, 1])
    F = np.vstack([np.c_[t, 1 - t], np.c_[t, 1 - t] + 0.2])
    assert numbers(mmoea_dc.select(X, F, n, 0.1, threshold)) == kept


def test_hrea_population_and_layers():
    X, F = rows(0, 0.1, 0.15, 0.6, 0.7, 1), rows((1, 2), (2, 1), (2.1, 1.1), (1.2, 2.4), (3, 1.6), (4, 4))
    assert numbers(hrea.population_order(X, F, 0.2)) == [6, 4, 5, 1, 2, 3]
    archives = [numbers(hrea.update_archive(X, F, 6, epsilon, 0.2)[0]) for epsilon in (0, 0.3, 0.5, 1)]
    assert archives == [[1, 2], [1, 2, 4], [1, 2, 4, 5], [1, 2, 4, 5, 6]]


def test_hrea_protects_a_small_front():
    X, F = rows(0, 0.04, 0.1, 0.18, 0.3, 1), rows((1, 5), (2, 4), (3, 3), (4, 2), (5, 1), (3.3, 3.3))
    kept, boost = hrea.update_archive(X, F, 5, 0.3, 0.2)
    assert numbers(kept) == [6, 1, 3, 4, 5]
    close(boost * harmonic_distance(X[kept]), [2.52143, 0.201117, 0.139806, 0.144883, 0.221053])


def test_self_organising_map():
    cells, positions = som.map_of(rows(0, 1, 4), 2), rows(3, 0, 1)
    som.train(cells, positions, 1, 10)
    close(cells.weights, [[0.231764, 1.051006, 2.784868]])
    assert numbers(som.homes(cells.weights, positions)) == [3, 1, 2]
    assert numbers(nearest_rows(rows(0, 1, 4), cells.weights.T)[1]) == [1, 2, 3]


def test_clustered_crowding():
    X, F = (
        rows((0, 0), (1, 2), (4, 3), (20, 0), (21, 1), (24, 4)),
        rows((0, 10), (2, 6), (6, 2), (1, 8), (4, 3), (10, 0)),
    )

    def clustering(front):
        # Rows 2 and 5 have a = 1, which is exactly the mean. Rounding decides them, and so the labels' order.
        labels = mmode_cscd.cluster_front(front, "kmeans", 3, np.random.default_rng(0))
        return (labels == labels[0]).astype(int)

    close(clustered.cscd(X, F, clustering(X)), [0.91667, 1, 1.08333, 0.3, 1, 1.5])
    close(crowding.special_crowding_distance(X, F), [0.5, 0.33333, 0.64583, 0.47917, 0.33333, 0.5])
    assert numbers(clustered.cscd_select(X, F, 4, clustering)) == [6, 3, 2, 5]


def test_differential_repair_and_exemplar_odds():
    close(differential.halfway_back(rows((-1, 5)), rows((0.4, 0.6)), box([0, 0], [1, 1])), [[0.2, 0.8]])
    odds = differential.exemplar_odds(rows((1, 4, 9), (2, 2, 7)), np.array([[1, 1, 1], [1, 1, 0]], dtype=bool))
    close(odds, [[8 / 13, 5 / 13, 0], [0.5, 0.5, 0]])


@pytest.mark.parametrize(("linkage", "last"), [("ward", [5, 6]), ("single", [6])])
def test_tree_clustering(linkage, last):
    labels = mmode_cscd.cluster_front(np.c_[[0, 2, 4.1, 6.3, 8.6, 11.6], np.ones(6)], linkage, 3, None)
    assert numbers(labels == labels[-1]) == last


def test_affinity_propagation_and_the_local_archive():
    assert affinity.affinity_propagation(rows(0, 1, 3, 10, 11, 13)).tolist() == [0, 0, 0, 1, 1, 1]
    X = rows((0, 0), (1, 0), (0.05, 0), (0, 1), (0.05, 1), (1, 1))
    F = rows((1, 2), (2, 1), (1.5, 2.5), (2, 3), (3, 4), (4, 5))
    assert [numbers(part) for part in mmode_ap.global_and_local(X, F, 0.1)] == [[1, 2], [4, 6]]


def test_box_density():
    assert box_density(rows((0, 20), (0.5, 19.5), (1.2, 18.9), (10, 10), (20, 0))).tolist() == [2, 3, 2, 1, 1]
