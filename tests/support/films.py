"""A small graph of films, and what `find`, `closest` and `context` must make of it on every store."""

import pytest
from refusals import error_of

from steinerdb.query.batch import answer_json

CAST = {
    "Heat": ["Al Pacino", "Robert De Niro"],
    "The Irishman": ["Al Pacino", "Robert De Niro"],
    "Big": ["Tom Hanks"],
    "Cast Away": ["Tom Hanks"],
    "It": ["Bill Skarsgård"],
    "Rocky 2": ["Sylvester Stallone"],
    "Orange County": ["Colin Hanks", "Janne Hyytiäinen"],
}
DIRECTORS = {
    "Heat": "Michael Mann",
    "Collateral": "Michael Mann",
    "The Irishman": "Martin Scorsese",
    "Big": "Penny Marshall",
    "Cast Away": "Robert Zemeckis",
}
FILMS = [
    *((film, actor, 1, "starred_actors") for film, cast in CAST.items() for actor in cast),
    *((film, director, 1, "directedBy") for film, director in DIRECTORS.items()),
    *(
        (film, "Drama", 1, "HAS_GENRE")
        for film in ["Heat", "Big", "Cast Away", *(f"Film {n}" for n in range(100, 160))]
    ),
    ("Collateral", "Stuart Beattie", 1, "written_by"),
    ("Cast Away", "William Broyles", 1, "written_by"),
    ("Cast Away", "heat", 1, "has_tag"),
    ("Rocky 2", "director", 1, "has_tag"),
]
SYNTAX = ['a" OR *:* OR "', "AND", "(((", "id:*", "/.*/", "\\", "a~9^", "it's a:b_c 3,5", "x" * 200, "東京", "$keys"]


def found(graph, text, **fields):
    return answer_json({"op": "find", "text": text, **fields}, lambda _: graph._store)


def keys(answer):
    return [node.key for node in answer.nodes]


def taken_for(answer):
    return {one.name: one.key for one in answer.resolved}


class NamesContract:
    """The fixture `films` gives a graph of FILMS."""

    @pytest.mark.parametrize(
        ("typed", "meant"),
        [
            ("al pacino", "Al Pacino"),
            ("janne hyytiainen", "Janne Hyytiäinen"),
            ("SKARSGARD", "Bill Skarsgård"),
            ("Scorsese, Martin", "Martin Scorsese"),
            ("micheal mann", "Michael Mann"),
            ("Sylvester Stall", "Sylvester Stallone"),
            ("colateral", "Collateral"),
            ("castaway", "Cast Away"),
            ("PennyxMarshall", "Penny Marshall"),
            ("Darma", "Drama"),
            ("it", "It"),
            ("Heat", "Heat"),
            ("heat", "heat"),
        ],
    )
    def test_find_puts_the_meant_name_first(self, films, typed, meant):
        answer = found(films, typed, limit=3)
        similarities = [match["similarity"] for match in answer["matches"]]
        assert (answer["status"], answer["matches"][0]["key"]) == ("feasible", meant)
        assert similarities == sorted(similarities, reverse=True)
        assert (len(similarities) <= 3, 0 < similarities[-1] <= similarities[0] <= 1) == (True, True)
        assert answer["stats"]["round_trips"] <= 3
        assert films.find(typed)[0].key == meant

    @pytest.mark.parametrize("text", [*SYNTAX, "", "quartz"])
    def test_a_text_is_never_syntax(self, films, text):
        answer = found(films, text)
        assert (answer["status"], answer["matches"]) == ("feasible", [])
        assert keys(films.context(f"{text} al pacino {text}", max_nodes=1)) == ["Al Pacino"]

    def test_closest_tells_what_it_took_each_name_for(self, films):
        answer = films.connect(["tom hank", "Drama", {"key": "penny marshal"}], match="closest")
        assert answer.trees[0].terminals == ("Tom Hanks", "Drama", "Penny Marshall")
        assert [(one.name, one.key, one.similarity == 1) for one in answer.resolved] == [
            ("tom hank", "Tom Hanks", False),
            ("Drama", "Drama", True),
            ({"key": "penny marshal"}, "Penny Marshall", False),
        ]
        assert films.connect(["Big"]).resolved == ()

    @pytest.mark.parametrize(("other", "meant"), [("Al Pacino", "Heat"), ("Tom Hanks", "heat")])
    def test_the_connection_chooses_among_equals(self, films, other, meant):
        answers = [
            films.connect(["HEAT", other], match="closest", avoid={"types": ["HAS_GENRE"]}),
            films.connect([other], root="HEAT", match="closest", avoid={"types": ["HAS_GENRE"]}),
            films.distance("HEAT", other, match="closest", avoid={"types": ["HAS_GENRE"]}),
            films.collect({"HEAT": 9, other: 9}, match="closest", avoid={"types": ["HAS_GENRE"]}),
        ]
        assert [(answer.status, taken_for(answer)["HEAT"]) for answer in answers] == [("optimal", meant)] * 4
        assert all(any("Several nodes fit 'HEAT'" in one for one in answer.warnings) for answer in answers)

    @pytest.mark.parametrize(("typed", "near"), [("Rocky 3", "Rocky 2"), ("Bug", "Big")])
    def test_another_number_or_a_far_name_is_only_a_candidate(self, films, typed, near):
        error = error_of(films.connect, [typed, "Drama"], match="closest")
        assert (error.code, error.unresolved[0].candidates[0]) == ("unknown_name", near)

    def test_every_skipped_name_has_its_candidates(self, films):
        typed = ["al pacino", "Tom Hank", "colateral", "Scorsese", "Darma"]
        answer = films.connect(["Heat", *typed], on_unresolved="skip")
        meant = ["Al Pacino", "Tom Hanks", "Collateral", "Martin Scorsese", "Drama"]
        assert [one.candidates[0] for one in answer.unresolved] == meant

    @pytest.mark.parametrize(
        ("question", "room", "entities", "answers"),
        [
            ("who directed the films that al pacino acted in", 5, ["Al Pacino"], ["Michael Mann", "Martin Scorsese"]),
            ("Who wrote what Micheal Mann's directed?", 3, ["Michael Mann"], ["Stuart Beattie"]),
            ("the screenwriter of films with the actors of big", 4, ["Big"], ["William Broyles"]),
            ("What did Scorsese direct?", 2, ["Martin Scorsese"], ["The Irishman"]),
            ("what did zemeckis do", 2, ["Robert Zemeckis"], ["Cast Away"]),
            ("which drama did tom hanks act in", 4, ["Drama", "Tom Hanks"], ["Big", "Cast Away"]),
            ("dramas like collateral", 4, ["Collateral", "Drama"], ["Heat"]),
            ("Who directed Heat?", 2, ["Heat"], ["Michael Mann"]),
            ("big's genre", 2, ["Big"], ["Drama"]),
            ("which genre is cast away", 2, ["Cast Away"], ["Drama"]),
            ("who is the director of the irishman", 2, ["The Irishman"], ["Martin Scorsese"]),
            ("who is in it", 2, ["It"], ["Bill Skarsgård"]),
            ("is it true that janne hyytiainen acted", 2, ["Janne Hyytiäinen"], ["Orange County"]),
            ("how are al pacino and tom hanks connected", 5, ["Al Pacino", "Tom Hanks"], ["Drama"]),
        ],
    )
    def test_a_context_with_no_node_to_spare_holds_the_answer(self, films, question, room, entities, answers):
        answer = films.context(question, max_nodes=room)
        told = {end for edge in answer.edges for end in (edge.source, edge.target)}
        assert sorted(taken_for(answer).values()) == entities
        assert told == set(keys(answer)) >= {*entities, *answers}
        assert len(told) <= room
        assert answer.text.splitlines() == [f"{edge.source} -[{edge.type}]-> {edge.target}" for edge in answer.edges]

    def test_the_ways_on_from_a_hub_come_last(self, films):
        assert not [key for key in keys(films.context(entities=["Big"], max_nodes=5)) if key.startswith("Film")]

    def test_a_prized_node_is_joined_if_it_is_worth_it_and_else_still_told_of(self, films):
        answer = films.context(entities=["Tom Hanks"], prizes={"Michael Mann": 20, "It": 19}, max_nodes=7)
        assert {"Drama", "Heat", "Michael Mann", "It"} <= set(keys(answer))
        barred = films.context(entities=["Big"], prizes={"It": 9}, avoid={"nodes": ["It"]})
        assert "It" not in keys(barred)

    def test_a_text_that_names_nothing_gives_an_empty_context_and_says_why(self, films):
        answer = films.context("what about quartz")
        assert (answer.status, answer.nodes, answer.text) == ("feasible", (), "")
        assert "names no node" in answer.warnings[0]
