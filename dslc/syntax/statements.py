"""Statement nodes. `dslc.check` returns them again with their expressions resolved."""

from dataclasses import dataclass, field

from dslc.source import Span
from dslc.syntax.expressions import Braces, Expression, Indexing, checked

Domain = Braces | Indexing | None

# Stands in `uses` for all that a solve or a command can change: values, duals, `solve_result`.
STATE = "$state"


@dataclass(frozen=True, eq=False, repr=False)
class Statement:
    span: Span  # a declaration's name, or a command's keyword
    uses: frozenset[str] = field(default=frozenset(), kw_only=True)  # declared names it mentions


@dataclass(frozen=True, eq=False, repr=False)
class Declaration(Statement):
    name: str
    alias: str | None
    domain: Domain
    domain_uses: frozenset[str] = field(default=frozenset(), kw_only=True)
    replaces: bool = field(default=False, kw_only=True)  # whether it follows `redeclare`

    @property
    def index_names(self) -> tuple[str, ...]:
        return checked(self.domain).names if self.domain else ()


@dataclass(frozen=True, eq=False, repr=False)
class Attribute:
    span: Span
    word: str  # integer, default, :=, within, <=, ...
    value: Expression | None


@dataclass(frozen=True, eq=False, repr=False)
class Attributed(Declaration):
    attributes: tuple[Attribute, ...]

    def has(self, *words: str) -> bool:
        return any(attribute.word in words for attribute in self.attributes)

    def value_of(self, *words: str) -> Expression | None:
        """The value of the first of `words` that the declaration has."""
        values = (a.value for word in words for a in self.attributes if a.word == word)
        return next(values, None)


@dataclass(frozen=True, eq=False, repr=False)
class SetDeclaration(Attributed):
    dimen: int = 1


@dataclass(frozen=True, eq=False, repr=False)
class ParameterDeclaration(Attributed):
    pass


@dataclass(frozen=True, eq=False, repr=False)
class VariableDeclaration(Attributed):
    pass


@dataclass(frozen=True, eq=False, repr=False)
class Inequality:
    sides: tuple[Expression, ...]  # two, or three for a double inequality
    relations: tuple[str, ...]  # between the sides


@dataclass(frozen=True, eq=False, repr=False)
class Constraint(Declaration):
    """`condition ==> body else otherwise`, or just a body."""

    body: Inequality
    condition: Inequality | None = None
    otherwise: Inequality | None = None
    sign_to_come: int = 1  # of what arcs and `coeff` add, as if on the left side


@dataclass(frozen=True, eq=False, repr=False)
class Objective(Declaration):
    maximize: bool
    expression: Expression
    sign_to_come: int = 1


@dataclass(frozen=True, eq=False, repr=False)
class Selection:
    """`{i in I} x[i]`, or `x` alone for all of its members."""

    domain: Domain
    target: Expression


@dataclass(frozen=True, eq=False, repr=False)
class Extension(Declaration):
    """Adds `expression` to the target, for each member of the domain. Its name is made up."""

    target: Selection
    expression: Expression
    variable: str | None = None  # for an arc or `coeff`: what the written factor multiplies


@dataclass(frozen=True, eq=False, repr=False)
class NamedProblem(Declaration):
    selections: tuple[Selection, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Synonym(Declaration):
    """`_var`, `_conname` and their like, which every model has."""


@dataclass(frozen=True, eq=False, repr=False)
class Search(Declaration):
    method: str
    method_span: Span
    selections: tuple[Selection, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Check(Statement):
    domain: Domain
    condition: Expression
    message: Expression | None


@dataclass(frozen=True, eq=False, repr=False)
class Solve(Statement):
    problem: Expression | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Choice(Statement):
    """`problem NAME;` or `objective NAME;`."""

    is_problem: bool
    target: Expression


@dataclass(frozen=True, eq=False, repr=False)
class Reset(Statement):
    what: str  # all, data, options, or update: data may be given again
    names: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Exit(Statement):
    pass


@dataclass(frozen=True, eq=False, repr=False)
class Close(Statement):
    pass


@dataclass(frozen=True, eq=False, repr=False)
class Report(Statement):
    """A figure for result.json and for comparisons, computed when the run ends."""

    domain: Domain
    label: Expression
    value: Expression


@dataclass(frozen=True, eq=False, repr=False)
class Let(Statement):
    selection: Selection
    value: Expression


@dataclass(frozen=True, eq=False, repr=False)
class Fix(Statement):
    fixed: bool  # false for `unfix`
    selection: Selection
    value: Expression | None


@dataclass(frozen=True, eq=False, repr=False)
class Drop(Statement):
    dropped: bool  # false for `restore`
    selections: tuple[Selection, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Option(Statement):
    name: str
    values: tuple[Expression, ...]


@dataclass(frozen=True, eq=False, repr=False)
class If(Statement):
    condition: Expression
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...]


@dataclass(frozen=True, eq=False, repr=False)
class For(Statement):
    domain: Braces | Indexing
    body: tuple[Statement, ...]
    label: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Repeat(Statement):
    before: Expression | None  # each must hold for the loop to go on
    body: tuple[Statement, ...]
    after: Expression | None
    label: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Jump(Statement):
    leaves_loop: bool  # false for `continue`
    label: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Redirection:
    append: bool
    file: Expression
    stays_open: bool = False  # as in AMPL, where `>` empties a file only until `close`


@dataclass(frozen=True, eq=False, repr=False)
class Writing(Statement):
    redirection: Redirection | None = field(default=None, kw_only=True)


@dataclass(frozen=True, eq=False, repr=False)
class Display(Writing):
    domain: Domain
    items: tuple[Expression, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Print(Writing):
    domain: Domain
    items: tuple[Expression, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Expand(Writing):
    selections: tuple[Selection, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Show(Writing):
    names: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Printf(Writing):
    domain: Domain
    format: Expression
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Render(Statement):
    template: Expression
    redirection: Redirection | None


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    span: Span
    name: str | None  # None for `*`: the subscript that runs across a wide table's header


@dataclass(frozen=True, eq=False, repr=False)
class TableColumn:
    value: Expression  # when reading, the parameter's bare name
    field: Field | None


@dataclass(frozen=True, eq=False, repr=False)
class TableIn(Statement):
    source: tuple[Expression, ...]  # the driver, then its arguments
    key_set: Expression | None
    keys: tuple[Field, ...]
    columns: tuple[TableColumn, ...]


@dataclass(frozen=True, eq=False, repr=False)
class TableOut(Statement):
    domain: Domain
    source: tuple[Expression, ...]
    columns: tuple[TableColumn, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Include(Statement):
    """Replaced by the file's statements when the program is read."""

    file: str
    is_data: bool
    may_be_changed: bool  # `include`; after `model` and `commands`, all runs in sequence


@dataclass(frozen=True, eq=False, repr=False)
class VariantStart(Statement):
    """Follows an `include` of a whole model with its own `solve`."""


def bodies(statement: Statement) -> tuple[tuple[Statement, ...], ...]:
    """The blocks of statements directly inside this one."""
    if isinstance(statement, If):
        return statement.then, statement.otherwise
    return (statement.body,) if isinstance(statement, For | Repeat) else ()


def solves(statement: Statement) -> bool:
    """Whether running the statement can reach a `solve`."""
    inner = (each for body in bodies(statement) for each in body)
    return isinstance(statement, Solve) or any(map(solves, inner))
