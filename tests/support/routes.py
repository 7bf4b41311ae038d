"""Every route of the website, asked of the application itself, with addresses that fill it."""

import re
from collections import defaultdict
from unittest import mock

from fastapi.routing import iter_route_contexts

from gateway.web.app import make_app
from tests.support.web import Page

_PARAMETER = re.compile("{[^}]*}")


def routes():
    """Each method and path, such as ("GET", "/auctions/{name}")."""
    site = mock.MagicMock()
    site.runner.config.file.http.public_url = None
    found = {
        (method, route.path)
        for route in iter_route_contexts(make_app(site).routes)
        for method in route.methods or ()
        if method != "HEAD"
    }
    assert len(found) > 80
    return sorted(found)


def is_page(response):
    return response.status_code == 200 and response.headers["Content-Type"].startswith("text/html")


def targets(response):
    """The method and address of each link and posted form of a page that leads into the site."""
    tree = Page(response).tree
    found = [("GET", each) for each in tree.xpath("//a/@href")]
    found += [("POST", each) for each in tree.xpath("//form[@method='post'][.//button]/@action")]
    return [(m, address.partition("#")[0]) for m, address in found if address.startswith("/")]


def addresses(fetch, names, numbers, most_by_link=3):
    """By route, addresses at which it has something to show or do.

    `fetch(address)` gets an address as someone who may. A route's parameters are filled with
    `names` and `numbers`, and from the links and forms of the pages, so new routes need no entry.
    """
    everything, found, linked = routes(), defaultdict(list), []
    for method, path in everything:
        values = numbers if "{number}" in path else names if "{" in path else [""]
        guesses = [_PARAMETER.sub(str(value), path) for value in values]
        for address in guesses if method == "GET" else ():
            response = fetch(address)
            if response.status_code != 404:
                found[method, path].append(address)
            linked += targets(response) if is_page(response) else []
    for method, path in everything:
        pattern = "[^/?]+".join(map(re.escape, _PARAMETER.split(path))) + r"(\?(?!.*csv=).*)?"
        fitting = [a for m, a in linked if m == method and re.fullmatch(pattern, a)]
        new = [each for each in dict.fromkeys(fitting) if each not in found[method, path]]
        if path.count("{") > 1:  # such a route serves many different forms, so each is taken once
            found[method, path] += {each.partition("?")[0]: each for each in new}.values()
        else:
            found[method, path] += new[: most_by_link if "{" in path else 1]
        if not found[method, path]:
            found[method, path].append(_PARAMETER.sub("1", path))
    return dict(found)
