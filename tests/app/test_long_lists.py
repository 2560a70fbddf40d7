import pytest
from django.urls import reverse

from api.models import Token
from core.searching import matching
from projects.models import Facility


@pytest.fixture
def facilities(world):
    """1,000 with the world's own, which sorts last."""
    alike = {"firm": world.firm, "client": world.client, "timezone": "UTC"}
    Facility.objects.bulk_create(Facility(name=f"Mill {n:03}", **alike) for n in range(999))


@pytest.mark.parametrize(
    ("asked", "said", "first"),
    [
        ("", "Page 1<", "Mill 000"),
        ("0", "Page 1<", "Mill 000"),
        ("-1", "Page 1<", "Mill 000"),
        ("9", "Page 9<", "Mill 400"),
        ("10", "Page 10 of 20<", "Mill 450"),
        ("20", "Page 20 of 20<", "Mill 950"),
        ("9" * 30, "Page 20 of 20<", "Mill 950"),
    ],
)
def test_a_list_gives_its_length_only_near_its_end(world, facilities, asked, said, first):
    page = world.browser("manager").get(reverse("facilities"), {"page": asked})
    assert said in page.text
    assert (page.context["page"][0].name, len(page.context["page"])) == (first, 50)
    assert (">Next<" in page.text) == (first != "Mill 950")


def test_the_api_pages_to_the_end_and_never_gives_a_short_count(world, facilities, client):
    headers = {"Authorization": f"Bearer {Token.issue(world.users['manager'], 'Paging')}"}
    address, counts, seen = reverse("v1:facility-list") + "?page_size=200", [], set()
    while address:
        page = client.get(address, headers=headers).json()
        address, seen = page["next"], seen | {each["id"] for each in page["results"]}
        counts.append(page["count"])
    assert (counts, len(seen)) == ([None, None, 1000, 1000, 1000], 1000)


@pytest.mark.parametrize(("text", "count"), [("ll 99", 9), ("MILL", 999), ("first cl", 1000)])
def test_a_search_finds_all_whether_few_match_or_many(facilities, text, count):
    assert matching(Facility.objects.all(), text, "name", "client__name").count() == count
    assert not matching(Facility.objects.filter(firm=0), text, "name", "client__name")
