"""What the planner is handed for some data, with no solve."""

from dslc.instantiate.assembly import assemble
from dslc.script.console import Console
from dslc.script.files import OutputFiles
from dslc.script.session import Session
from dslc.script.solves.briefing import brief_for, named_variables, proposing_statement
from tests.in_process import program
from tests.running import ROOT


def brief(*files, overrides=()):
    session = Session(Console(), OutputFiles(None))
    session.build(program(ROOT / "models/dsep.dsep", *files, overrides=overrides))
    search, assembled = proposing_statement(session.instance), assemble(session.instance)
    variables = named_variables(search, assembled)
    return brief_for(session.instance, search, assembled, variables, 0, None)
