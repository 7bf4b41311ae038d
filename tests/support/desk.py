"""The desk's forms as a plain HTTP client fills them in."""

from tests.support.web import Client, Page


class Desk(Client):
    def post(self, form, values=(), file=None, do="review"):
        data = dict(form.form_values()) | dict(values) | {"do": do}
        files = {"file": file} if file else None
        return Page(self.request("POST", form.action, data=data, files=files))

    def offers(self, address):
        """The keys of the forms on a page."""
        return self.get(address).tree.xpath("//details/@id")

    def form(self, address, key=None):
        """The form with this key, or the only one of a page that has no other."""
        path = f"//details[@id='{key}']/form" if key else "//main//form[@method='post']"
        (found,) = self.get(address).tree.xpath(path)
        return found

    def fill(self, address, key, values=(), file=None):
        return self.post(self.form(address, key), values, file)

    def answer(self, review, do="confirm", **values):
        forms = review.tree.xpath("//form[input[@name='effect']]")
        assert forms, review.text
        return self.post(forms[0], values, do=do)

    def do(self, address, key, values=(), file=None):
        """Fill a form in, confirm its review if it has one, and return what the desk reports."""
        page = self.fill(address, key, values, file)
        if page.tree.xpath("//input[@name='effect']"):
            page = self.answer(page)
        assert "step=" in page.response.url, page.tree.xpath("string(//main)")
        return outcome(page)


def outcome(page):
    return " ".join(page.tree.xpath("//p[@class='notice good']/text()"))


def rows(page, title):
    """The texts in the cells of the table under this heading."""
    found = page.tree.xpath(f"//section[.//h2='{title}']//tbody/tr")
    return [[" ".join(cell.text_content().split()) for cell in row] for row in found]
