"""The HTTP service on loopback, in a thread of the test's own process."""

import threading
from contextlib import contextmanager

import httpx
from jsonschema import Draft202012Validator

from steinerdb.service.app import application
from steinerdb.service.listening import listen, server_of, url_of


@contextmanager
def serving(gate, *options):
    """A client of it. `options` are those of `application`."""
    server = server_of(application(gate, *options), gate.rules.timeout)
    with listen("127.0.0.1", 0, has_token=False) as listener:
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        try:
            with client_of(url_of(listener)) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()


def client_of(url):
    return httpx.Client(base_url=url, timeout=None, trust_env=False)


def outcome(response):
    return response.status_code, response.json().get("code")


def untimed(answer):
    return answer | {"stats": answer["stats"] | {"ms": None}}


def check_against_openapi(client, response):
    """The answer fits the schema that the service gives for it, which names all of its fields."""
    document, request = client.get("/openapi.json").json(), response.request
    declared = document["paths"][request.url.path][request.method.lower()]["responses"]["200"]
    declared = declared if response.is_success else document["components"]["responses"]["Error"]
    schema = declared["content"]["application/json"]["schema"]
    Draft202012Validator(schema | {"components": document["components"]}).validate(response.json())
    assert (
        response.json().keys()
        <= document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]["properties"].keys()
    )
