"""`steinerdb mcp` as a process, and each retriever inside its framework, with models that echo or follow a script."""

import asyncio
import json
import os
import sys

import jsonschema
import pytest

from steinerdb import SteinerDBError

FILMS = [
    ("Heat", "Al Pacino", 1, "STARS", {"billing": 1}),
    ("Heat", "Val Kilmer", 1, "STARS", {"billing": 3}),
    ("Heat", "Michael Mann", 1, "DIRECTED_BY", {}),
    ("Thief", "Michael Mann", 1, "DIRECTED_BY", {}),
]
QUESTION = "who stars in heat"
LEADS = [{"type": "STARS", "property": "billing", "op": "<", "value": 2}]
NO_MANN = {"nodes": ["michael mann"]}
PEOPLE = {"Al Pacino", "Val Kilmer", "Michael Mann"}


@pytest.fixture
def graph(shared):
    return shared(FILMS, {"Thief": "crime"})


def people(text):
    return {person for person in PEOPLE if person in text}


def check_schema(schema):
    assert schema["properties"]["entities"] | {"description": ""} == {
        "type": "array",
        "items": {"type": "string"},
        "description": "",
    }
    assert "Cypher" not in json.dumps(schema).replace("without Cypher", "")
    jsonschema.validate({"entities": ["Heat"], "where": LEADS, "avoid": NO_MANN}, json.loads(json.dumps(schema)))


@pytest.mark.local
def test_the_command_speaks_over_standard_input_and_output(graph, module_db):
    from mcp import Client, StdioServerParameters

    words = ["-m", "steinerdb", "mcp", "--allow-cypher"]
    request = {"graph": "g", "terminals": ["Al Pacino", "Thief"], "node_where": "n.id <> 'Val Kilmer'"}
    writing = {"graph": "g", "terminals_from": "CREATE (n:g {id: 'new'}) RETURN n"}

    async def session():
        command = StdioServerParameters(command=sys.executable, args=words, env=dict(os.environ))
        async with Client(command, mode="legacy") as client:
            calls = [("describe", {}), ("describe", {"graph": "g"}), ("connect", request), ("connect", writing)]
            return await asyncio.gather(*(client.call_tool(*call) for call in calls))

    database, described, connected, refused = asyncio.run(session())
    assert database.structured_content["graphs"] == ["g"]
    assert "- STARS: 2, with billing (integer)" in described.content[0].text
    [expected] = module_db.batch([{"op": "connect", **request}])
    assert connected.structured_content | {"stats": None} == expected | {"stats": None}
    assert (refused.is_error, graph.show().nodes) == (True, 5)


def test_graphrag_answers_a_question_with_the_filters_of_each_call(graph):
    from langchain_core.language_models import ParrotFakeChatModel
    from neo4j_graphrag.generation import GraphRAG

    from steinerdb.graphrag import SteinerRetriever

    retriever = SteinerRetriever(graph, avoid=NO_MANN, method="exact", max_nodes=10)
    pipeline = GraphRAG(retriever, ParrotFakeChatModel())

    def answer(question, **config):
        return pipeline.search(question, retriever_config=config, return_context=True, response_fallback="none").answer

    assert people(answer(QUESTION, top_k=5)) == {"Al Pacino", "Val Kilmer"}
    assert people(answer(QUESTION, where=LEADS)) == {"Al Pacino"}
    assert people(answer(QUESTION, avoid={"nodes": ["Al Pacino"]})) == {"Val Kilmer"}
    assert answer("qqq zzz") == "none"
    assert asyncio.run(retriever.asearch(QUESTION)).items[0].content == retriever.search(QUESTION).items[0].content


def test_graphrag_gives_facts_for_one_entity_and_trees_for_more(graph):
    from steinerdb.graphrag import SteinerRetriever

    retriever = SteinerRetriever(graph)
    for entities in ("Heat", ["heat"], ["Heat", "qqq"]):
        [item] = retriever.search(entities=entities).items
        assert (people(item.content), item.metadata["terminals"], item.metadata["cost"]) == (PEOPLE, ["Heat"], 0)
    assert people(SteinerRetriever(graph, lambda _: "Heat").search(QUESTION).items[0].content) == PEOPLE
    assert retriever.search(entities=["al pacnio", "Thief"]).items[0].metadata["cost"] == 3
    assert retriever.search(entities="Heat", keywords="crime").items[0].metadata["cost"] == 2
    assert retriever.search(entities="qqq").metadata["unresolved"] == ["qqq"]
    for wrong in ({}, {"entities": "qqq", "on_unresolved": "error"}):
        with pytest.raises(SteinerDBError):
            retriever.search(**wrong)


def test_graphrag_as_a_tool(graph):
    from neo4j_graphrag.llm.types import ToolCall, ToolCallResponse
    from neo4j_graphrag.retrievers import ToolsRetriever

    from steinerdb.graphrag import SteinerRetriever

    class Caller:
        def invoke_with_tools(self, input, **_):
            return ToolCallResponse(tool_calls=[ToolCall(name="films", arguments=json.loads(input))])

    retriever = SteinerRetriever(graph)
    tool = retriever.convert_to_tool("films", "Facts on films.", {"entities": "Titles."})
    check_schema(tool.get_parameters())
    assert tool.get_parameters()["properties"]["entities"]["description"] == "Titles."
    chooser = ToolsRetriever(retriever.driver, Caller(), [tool])
    [item] = chooser.search(json.dumps({"entities": "Heat", "where": LEADS, "top_k": None})).items
    assert people(item.content) == {"Al Pacino", "Michael Mann"}
    assert "is Cypher" in chooser.search(json.dumps({"entities": ["Heat"], "node_where": "true"})).metadata["error"]
    for field in ("terminals_from", "options"):
        with pytest.raises(SteinerDBError, match=field):
            tool.execute(entities=["Heat"], **{field: "RETURN 'Thief'"})


def test_langchain_in_a_chain_with_the_filters_of_each_call(graph):
    from langchain_core.language_models import ParrotFakeChatModel
    from langchain_core.prompts import ChatPromptTemplate
    from langchain_core.runnables import RunnablePassthrough

    from steinerdb.langchain import SteinerRetriever

    retriever = SteinerRetriever(graph=graph, where=LEADS, tags=["films"])
    facts = retriever.bind(avoid=NO_MANN) | (lambda documents: documents[0].page_content)
    prompt = ChatPromptTemplate.from_template("{facts}\n{question}")
    chain = {"facts": facts, "question": RunnablePassthrough()} | prompt | ParrotFakeChatModel()
    assert (
        people(chain.invoke(QUESTION).content) == people(asyncio.run(chain.ainvoke(QUESTION)).content) == {"Al Pacino"}
    )
    [document] = retriever.invoke("", entities="heat")
    assert people(document.page_content) == {"Al Pacino", "Michael Mann"}
    assert (document.metadata["resolved"][0]["key"], retriever.tags) == ("Heat", ["films"])
    assert retriever.invoke("qqq zzz") == retriever.invoke("", entities=["qqq"]) == []


def test_langchain_as_a_tool_that_cannot_lift_the_retrievers_filters(graph):
    from langchain_core.language_models import GenericFakeChatModel
    from langchain_core.messages import AIMessage
    from langchain_core.utils.function_calling import convert_to_openai_tool

    from steinerdb.langchain import SteinerRetriever

    tool = SteinerRetriever(graph, where=LEADS, avoid=NO_MANN).as_tool()
    check_schema(convert_to_openai_tool(tool)["function"]["parameters"])

    def chain(**arguments):
        reply = AIMessage("", tool_calls=[{"name": tool.name, "args": arguments, "id": "1"}])
        return GenericFakeChatModel(messages=iter([reply])) | (lambda message: message.tool_calls[0]) | tool

    message = asyncio.run(chain(entities="heat", where=[], avoid={"nodes": []}).ainvoke(QUESTION))
    assert "Val Kilmer" not in message.content
    assert {node["key"] for node in message.artifact["nodes"]} == {"Heat", "Al Pacino"}
    assert 'Took "heat" for "Heat"' in message.content
    message = chain(text=QUESTION, prizes_from="RETURN 'Thief', 1").invoke(QUESTION)
    assert (message.status, message.content.partition(":")[0]) == ("error", "Error cypher_not_allowed")


def test_llamaindex_in_a_query_engine_with_the_filters_of_each_call(graph):
    from llama_index.core.llms import MockLLM
    from llama_index.core.query_engine import RetrieverQueryEngine

    from steinerdb.llamaindex import SteinerRetriever

    retriever = SteinerRetriever(graph)
    engine = RetrieverQueryEngine.from_args(retriever.with_options(where=LEADS, avoid=NO_MANN), MockLLM())
    for response in (engine.query(QUESTION), asyncio.run(engine.aquery(QUESTION))):
        assert people(str(response)) == {"Al Pacino"}
        assert "element_id" not in str(response)
        assert len(response.source_nodes[0].metadata["edges"]) == 1
    assert people(retriever.retrieve(QUESTION)[0].text) == PEOPLE
    assert retriever.retrieve("qqq zzz") == []


def test_llamaindex_as_an_agents_tool(graph):
    from llama_index.core.agent.workflow import FunctionAgent
    from llama_index.core.base.llms.types import ChatMessage, ToolCallBlock
    from llama_index.core.llms.mock import MockFunctionCallingLLM

    from steinerdb.llamaindex import SteinerRetriever

    tool = SteinerRetriever(graph).as_tool(name="films")
    check_schema(tool.metadata.to_openai_tool()["function"]["parameters"])
    script = [{"entities": "Heat", "node_where": "true"}, {"entities": "Heat", "where": LEADS}]

    def reply(messages, **_):
        if not script:
            return ChatMessage("\n".join(one.content for one in messages if one.role == "tool"), role="assistant")
        call = ToolCallBlock(tool_call_id=str(len(script)), tool_name="films", tool_kwargs=script.pop(0))
        return ChatMessage(blocks=[call], role="assistant")

    async def run():
        model = MockFunctionCallingLLM(response_generator=reply, is_chat_model=True)
        return str(await FunctionAgent(tools=[tool], llm=model, streaming=False).run(QUESTION))

    told = asyncio.run(run())
    assert "`node_where` is Cypher" in told
    assert people(told) == {"Al Pacino", "Michael Mann"}


def test_a_vector_index_supplies_the_prizes_of_each_call(load, module_db):
    from steinerdb.langchain import SteinerRetriever

    vectors = {"Al Pacino": [1.0, 0.1], "Val Kilmer": [1.0, 0.2], "Michael Mann": [0.1, 1.0], "Thief": [0.2, 1.0]}
    graph = load(FILMS)
    module_db.cypher("MATCH (n:g) SET n.vector = $vectors[n.id]", {"vectors": vectors})
    settings = "{indexConfig: {`vector.dimensions`: 2, `vector.similarity_function`: 'cosine'}}"
    module_db.cypher(f"CREATE VECTOR INDEX meanings FOR (n:g) ON n.vector OPTIONS {settings}")
    module_db.cypher("CALL db.awaitIndexes()")
    nearest = "CALL db.index.vector.queryNodes('meanings', $k, $vector) YIELD node, score RETURN node, 3 * score"
    retriever = SteinerRetriever(graph, prizes_from=nearest, parameters={"k": 2})

    def facts(vector, max_nodes):
        [document] = retriever.invoke("qqq", parameters={"vector": vector}, max_nodes=max_nodes)
        return sorted(document.page_content.splitlines())

    assert facts([1.0, 0.0], 3) == ["Heat -[STARS]-> Al Pacino", "Heat -[STARS]-> Val Kilmer"]
    assert facts([0.0, 1.0], 2) == ["Thief -[DIRECTED_BY]-> Michael Mann"]
