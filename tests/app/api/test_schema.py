from django.core.management import call_command

from tests.app.api.calling import openapi


def test_the_schema_is_valid_and_drawn_without_a_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")


def test_the_schema_and_its_page_need_no_log_in(client):
    assert client.get("/api/schema/").json()["openapi"].startswith("3.")
    assert client.get("/api/docs/").status_code == 200


def test_each_operation_has_a_name_of_its_own_and_a_summary():
    operations = [each for verbs in openapi()["paths"].values() for each in verbs.values()]
    assert len({each["operationId"] for each in operations}) == len(operations)
    assert all(each["summary"] and each["security"] == [{"token": []}] for each in operations)


def test_a_wrong_address_is_answered_in_json(client):
    for address in (
        "/api/v1/runs",
        "/api/v1/runs/x/",
        f"/api/v1/runs/{'9' * 30}/",
        "/api/v2/runs/",
    ):
        response = client.post(address)
        assert (response.status_code, response.json()["code"]) == (404, "not_found")
