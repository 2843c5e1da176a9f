"""A writer for each format: NetworkX's or SciPy's own, wherever one exists."""

import io
import json

import networkx as nx
import scipy.io


def _lines(lines):
    return "\n".join(lines) + "\n"


def _matrix_market(graph, dense):
    matrix, file = nx.to_scipy_sparse_array(graph), io.BytesIO()
    scipy.io.mmwrite(file, matrix.toarray() if dense else matrix)
    return file.getvalue().decode()


def _dimacs(graph):
    heading = ["c a graph", f"p edge {len(graph)} {graph.number_of_edges()}"]
    return _lines(heading + [f"e {u + 1} {v + 1}" for u, v in graph.edges])


def _dot(graph):
    statements = [f"{node};" for node in graph] + [f'"{u}" -- {v} [w=1]' for u, v in graph.edges]
    return _lines(["graph G {", *statements, "}"])


def _csv(graph):
    return _lines(["source,target", *(f"{u},{v}" for u, v in graph.edges)])


# Each with the number that it gives to node 0.
WRITERS = {
    "edgelist": (lambda graph: _lines(nx.generate_edgelist(graph)), 0),
    "csv": (_csv, 0),
    "adjlist": (lambda graph: _lines(nx.generate_adjlist(graph)), 0),
    "matrix": (lambda graph: nx.to_pandas_adjacency(graph).to_csv(), 0),
    "json-links": (lambda graph: json.dumps(nx.node_link_data(graph, edges="links")), 0),
    "json-edges": (lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")), 0),
    "graphml": (lambda graph: _lines(nx.generate_graphml(graph)), 0),
    "gexf": (lambda graph: _lines(nx.generate_gexf(graph)), 0),
    "gml": (lambda graph: _lines(nx.generate_gml(graph)), 0),
    "dot": (_dot, 0),
    "pajek": (lambda graph: _lines(nx.generate_pajek(graph)), 0),
    "mtx": (lambda graph: _matrix_market(graph, dense=False), 1),
    "mtx-array": (lambda graph: _matrix_market(graph, dense=True), 1),
    "dimacs": (_dimacs, 1),
    "graph6": (lambda graph: nx.to_graph6_bytes(graph, header=False).decode(), 0),
    "sparse6": (lambda graph: nx.to_sparse6_bytes(graph, header=False).decode(), 0),
}
