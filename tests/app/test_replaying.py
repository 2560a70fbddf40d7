from django.db import transaction

from accounts.models import Organisation
from tests.app.replaying import _rows, replayed


def rows_after(action):
    with transaction.atomic():
        action()
        rows = _rows()
        transaction.set_rollback(True)
    return rows


def test_a_replayed_test_has_the_rows_of_the_first(world):
    first = rows_after(world.test)
    # Its times would differ if it were built again.
    assert rows_after(world.test) == first != _rows()


def test_a_step_is_built_again_on_other_data_or_if_it_changes_a_row(world):
    built = []

    def add():
        built.append("add")
        return Organisation.objects.create(kind="firm", name="Another").pk

    def rename():
        built.append("rename")
        return Organisation.objects.filter(kind="firm").update(name="Renamed")

    for step in (add, add, rename, rename):
        rows_after(lambda step=step: replayed(step, step))
    world.programme()
    rows_after(lambda: replayed(add, add))
    assert built == ["add", "rename", "rename", "add"]
