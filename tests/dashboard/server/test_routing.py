from types import SimpleNamespace

from tvgl.dashboard.app import create_app
from tvgl.dashboard.server.routing import build_page, load_pages
from tvgl.dashboard.services import services
from tvgl.errors import InputError


def refuse():
    raise InputError("No such data.")


PAGES = [
    SimpleNamespace(PATH="/", layout=lambda **query: query),
    SimpleNamespace(PATH="/data", layout=lambda tab="files": tab),
    SimpleNamespace(PATH="/broken", layout=refuse),
]


def test_a_page_gets_the_parameters_that_it_takes():
    assert build_page(PAGES, "/", "?lam=0.1&data=a%20b") == {"lam": "0.1", "data": "a b"}
    assert build_page(PAGES, "/data/", "?tab=yahoo&lam=0.1") == "yahoo"


def test_a_wrong_address_ends_in_words_and_a_way_back():
    for path, words in (
        ("/none", "There is no page at this address."),
        ("/broken", "No such data."),
    ):
        message, link = build_page(PAGES, path, "").children
        assert (message.children, link.href) == (words, "/")


def test_the_main_page_comes_first_and_paths_are_distinct():
    paths = [page.PATH for page in load_pages()]
    assert paths[0] == "/"
    assert len(set(paths)) == len(paths)


def test_two_apps_share_nothing_and_start_no_process_unasked():
    first, second = create_app(), create_app()
    assert first.callback_map.keys() == second.callback_map.keys()
    assert services(first.server).jobs is not services(second.server).jobs
    assert services(first.server).jobs.pool.workers == []


def test_each_visit_gets_its_own_tab_id():
    client = create_app().server.test_client()
    assert client.get("/_dash-layout").text != client.get("/_dash-layout").text


def test_app_py_exposes_a_wsgi_server():
    from app import server

    assert "<title>TVGL</title>" in server.test_client().get("/").text
