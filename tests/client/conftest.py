from tests.web.conftest import prepared, site  # noqa: F401
