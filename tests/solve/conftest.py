import pytest

from dslc.solve.api import SOLVERS, Workers


@pytest.fixture(scope="session")
def workers():
    with Workers() as held:
        yield held


@pytest.fixture(params=SOLVERS)
def solver(request):
    return request.param
