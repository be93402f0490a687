"""Seeing, changing or refusing statements on their way from a driver to the server."""

from functools import partial

import neo4j


def intercept(patch, driver, hook):
    """hook(run, text, parameters) takes the place of run(text, parameters), in sessions and in transactions."""

    def hooked(runner):
        run = runner.run
        runner.run = lambda query, parameters=None, **more: hook(run, str(query), (parameters or {}) | more)
        return runner

    def session(make, **options):
        made = hooked(make(**options))
        begin = made.begin_transaction
        made.begin_transaction = lambda *arguments, **more: hooked(begin(*arguments, **more))
        return made

    patch.setattr(driver, "session", partial(session, driver.session))


def refusal(code, message):
    """As the driver would raise it."""
    return neo4j.exceptions.Neo4jError._hydrate_neo4j(code=f"Neo.ClientError.{code}", message=message)
