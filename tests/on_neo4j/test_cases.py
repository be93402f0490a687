"""Small files of the kinds that break similar tools, from `load` to an answer of each verb."""

import pytest

CASES = {
    "islands elsewhere": ("source,target,weight\ns,m,2\nm,t,3\np,q,1\nlone,lone,1\n", "s", "t", 5),
    "parallel and reversed": ("source,target,weight\ns,m,9\nm,s,2\ns,m,5\nm,t,1\nm,t,1\n", "s", "t", 3),
    "free cycle": ("source,target,weight\ns,p,1\np,q,0\nq,r,0\nr,p,0\nr,t,0\nt,q,0\n", "s", "t", 1),
    "tied ring": ("source,target,weight\ns,p,1\np,u,1\nu,v,1\nv,q,1\np,x,1\nx,y,1\ny,q,1\nq,t,1\n", "s", "t", 5),
    "weights, not hops": ("source,target,weight\ns,t,1\ns,p,.125\nq,p,0.25\nq,t,5e-1\n", "s", "t", 0.875),
    "loops": ("source,target,weight\ns,s,0\ns,m,4\nm,m,1\nm,t,4\nt,t,2\n", "s", "t", 8),
    "missing weight": ("source,target,weight\ns,m,\nm,t,3\n", "s", "t", 4),
    "huge and tiny weights": ("source,target,weight\ns,m,1e18\nm,t,1e-9\ns,t,2e18\n", "s", "t", 1e18),
    "spreadsheet export": ("\ufeff Source ,TARGET,Weight\r\ns,m,1\r\n\r\nm,t,1\r\n", "s", "t", 2),
    "keys equal as numbers": ("source,target\n01,1\n1,1.0\n1.0,1e0\n1e0,+1\n", "01", "+1", 4),
    "keys that look missing": ("source,target\nnan,NULL\nNULL,#N/A\n#N/A,-\n-,None\n", "nan", "None", 4),
    "quoted keys": ('source,target\n"a,""b""","c\\"\n"c\\","d\r\ne"\n', 'a,"b"', "d\r\ne", 2),
    "keys like code": ("source,target\n'}) DELETE n //,$ids\n$ids,g:id=x\ng:id=x,x\n", "'}) DELETE n //", "g:id=x", 2),
    "types like code": ("source,target,type\ns,m,`]->() DELETE n //\nm,t,{{labels}} é-ß\n", "s", "t", 2),
}


@pytest.mark.parametrize("case", CASES)
def test_each_verb_is_right_without_and_with_an_index(db, tmp_path, case):
    text, source, target, best = CASES[case]
    (tmp_path / "edges.csv").write_bytes(text.encode())
    db.load(tmp_path / "edges.csv", graph="g")
    db.cypher("MATCH (n:g {id: $key}) SET n.name = 'goal'", {"key": target})
    graph = db.graph("g")
    for options in (None, {}, {"exact": True, "compress": True}):
        if options is not None:
            graph.index.build(**options)
        assert graph.connect([source, target]).trees[0].cost == graph.distance(source, target).distance == best
        assert [(match.key, match.distance) for match in graph.nearest(source, "goal").matches] == [(target, best)]


def test_odd_names_stay_text_in_the_index_and_its_lists(db, load):
    name, word = "a` {{types}} /0/ b", "3.14"
    edges = [(str(i), str(i + 1), 1) for i in range(50)]
    graph = load(edges, {str(i): word for i in range(5, 50)}, name=name)
    db.cypher("MATCH (n) WHERE n.keywords IS NOT NULL SET n:`x/0/'y`")
    for weight in (1, 2):
        db.cypher("MATCH ()-[r]->() SET r.weight = $weight", {"weight": weight})
        assert graph.index.build().keywords == 2
        for keywords in (word, ":x/0/'y"):
            assert graph.nearest("0", keywords, k=1, method="pivot").matches[0].distance == 5 * weight
    graph.drop(delete_data=True)
    assert db.cypher("MATCH (n) RETURN n") == []
