import pytest
from tree_models import ends, even_split, verdicts

import certify
from certify.search.branching import sharing
from certify.search.branching.engine import Company
from certify.search.findings import GiveUp
from certify.search.strategy import helpers

MODEL = even_split(11)


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    monkeypatch.setattr(sharing, "_FIRST_LOAN", 0.0)
    monkeypatch.setattr(sharing, "_SHORTEST", 0.05)


@pytest.fixture(scope="module")
def alone():
    return ends(MODEL)


def watched(monkeypatch, crew, change=lambda count, parcel: parcel):
    """Lists the parcels that come back."""
    parcels, finished = [], crew.finished

    def spy(seconds):
        results = [(ticket, change(len(parcels), parcel)) for ticket, parcel in finished(seconds)]
        parcels.extend(parcel for _, parcel in results)
        return results

    monkeypatch.setattr(crew, "finished", spy)
    return parcels


@pytest.mark.parametrize("damage", [lambda parcel: parcel, lambda _: None, lambda parcel: parcel[:99]])
def test_processes_share_a_tree_though_every_other_loan_fails(alone, monkeypatch, damage):
    crew = helpers.Processes(2)
    parcels = watched(monkeypatch, crew, lambda count, parcel: damage(parcel) if count % 2 else parcel)
    assert ends(MODEL, company=Company(helpers=crew)) == alone
    assert parcels[0]


def test_a_cluster_shares_a_tree_and_its_loss_leaves_a_bound(alone, monkeypatch):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    ) as local:
        parcels = watched(monkeypatch, crew := helpers.Cluster(local.scheduler_address))
        assert ends(MODEL, company=Company(helpers=crew)) == alone
        assert any(parcels)
        found = []
        watched(monkeypatch, crew, lambda *_: local.close())
        with pytest.raises(GiveUp, match="was lost"):
            found.extend(verdicts(even_split(40), Company(helpers=crew)))
        assert found[-1].floor is not None
        crew.close()


def test_a_scheduler_with_a_bad_address_is_refused():
    pytest.importorskip("distributed")
    with pytest.raises(certify.InputError, match="cannot reach the scheduler"):
        certify.bound(MODEL, scheduler="nonsense://127.0.0.1:1")
