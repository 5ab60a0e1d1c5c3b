"""Statement nodes. `dslc.check` returns them again with their expressions resolved."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import field

from dslc.source import Span
from dslc.syntax.expressions import Braces, Constant, Expression, Indexing, WrittenUnit, checked
from dslc.syntax.nodes import tree_node

Domain = Braces | Indexing | None

# Stands in `uses` for all that a solve or a command can change: values, duals, `solve_result`.
STATE = "$state"
# And this for the list of constraints, which grows with each that is declared.
CONSTRAINTS = "$constraints"
# And this for the options, which `$name` reads.
OPTIONS = "$options"
STABLE_NAMES = "stable_names"


@tree_node
class Statement:
    span: Span  # a declaration's name, or a command's keyword
    uses: frozenset[str] = field(default=frozenset(), kw_only=True)  # declared names it mentions
    in_variant: bool = field(default=False, kw_only=True)  # set on those outside any block

    @property
    def may_solve(self) -> bool:
        return isinstance(self, Solve)


@tree_node
class Declaration(Statement):
    name: str
    alias: str | None
    domain: Domain
    domain_uses: frozenset[str] = field(default=frozenset(), kw_only=True)
    replaces: bool = field(default=False, kw_only=True)  # whether it follows `redeclare`
    unit: WrittenUnit | None = field(default=None, kw_only=True)
    # Each `suffix NAME value`, with the suffix as its word.
    suffix_phrases: tuple["Attribute", ...] = field(default=(), kw_only=True)

    def phrase(self, suffix: str) -> Expression | None:
        return next((each.value for each in self.suffix_phrases if each.word == suffix), None)

    @property
    def index_names(self) -> tuple[str, ...]:
        return checked(self.domain).names if self.domain else ()


@tree_node
class Attribute:
    span: Span
    word: str  # integer, default, :=, within, <=, ...
    value: Expression | None
    is_reversed: bool = False  # for `ordered by reversed S`


@tree_node
class Attributed(Declaration):
    attributes: tuple[Attribute, ...]

    def has(self, *words: str) -> bool:
        return any(attribute.word in words for attribute in self.attributes)

    def value_of(self, *words: str) -> Expression | None:
        """The value of the first of `words` that the declaration has."""
        values = (a.value for word in words for a in self.attributes if a.word == word)
        return next(values, None)


@tree_node
class SetDeclaration(Attributed):
    dimen: int = 1


@tree_node
class ParameterDeclaration(Attributed):
    pass


@tree_node
class VariableDeclaration(Attributed):
    pass


@tree_node
class SuffixDeclaration(Attributed):
    """Its name begins with a dot, which keeps it apart from all others."""


@tree_node
class Inequality:
    sides: tuple[Expression, ...]  # two; three for a double inequality; one for a logical one
    relations: tuple[str, ...]  # between the sides


@tree_node
class Constraint(Declaration):
    """`condition ==> body else otherwise`, `body complements complement`, or just a body."""

    body: Inequality
    condition: Inequality | None = None
    otherwise: Inequality | None = None
    sign_to_come: int = 1  # of what arcs and `coeff` add, as if on the left side
    is_turned: bool = False  # whether its row is the written one times -1
    complement: Inequality | None = None  # the side that is a term alone, if one is
    is_complement_first: bool = False  # as written

    @property
    def is_logical(self) -> bool:
        """Whether it is anything but one linear row."""
        return self.condition is not None or not self.states_a_row

    @property
    def states_a_row(self) -> bool:
        """Whether it is one row, perhaps an implied one, and so neither a formula nor a pair."""
        return bool(self.body.relations) and self.complement is None

    @property
    def written_sides(self) -> tuple[Inequality, ...]:
        """The body, with what it complements."""
        if self.complement is None:
            return (self.body,)
        return (self.body, self.complement)[:: -1 if self.is_complement_first else 1]


@tree_node
class Objective(Declaration):
    maximize: bool
    expression: Expression
    sign_to_come: int = 1


@tree_node
class Selection:
    """`{i in I} x[i]`, or `x` alone for all of its members."""

    domain: Domain
    target: Expression
    outer: tuple[Braces | Indexing, ...] = ()  # of the lists around it: `{k in K} (..., ...)`


@tree_node
class Extension(Declaration):
    """Adds `expression` to the target, for each member of the domain. Its name is made up."""

    target: Selection
    expression: Expression
    variable: str | None = None  # for an arc or `coeff`: what the written factor multiplies


@tree_node
class Soft(Declaration):
    """The target's rows may be broken, at a price for each unit. Its name is made up."""

    target: Selection
    price: Expression


@tree_node
class NamedProblem(Declaration):
    selections: tuple[Selection, ...]
    environment: str | None = None


@tree_node
class Synonym(Declaration):
    """`_var`, `_conname` and their like, which every model has."""


@tree_node
class Search(Declaration):
    method: str
    method_span: Span
    selections: tuple[Selection, ...]
    proposer: str | None = None
    handed: tuple[Expression, ...] = ()  # the sets and parameters that the proposer is given


@tree_node
class Check(Statement):
    domain: Domain
    condition: Expression
    message: Expression | None


@tree_node
class Solve(Statement):
    problem: Expression | None = None
    redirection: "Redirection | None" = None  # for the solver's message
    objective: Expression | None = None  # once checked, if that is what `problem` named


@tree_node
class Choice(Statement):
    """`problem NAME;` or `objective NAME;`."""

    is_problem: bool
    target: Expression


@tree_node
class Reset(Statement):
    what: str  # all, data, options, or update: data may be given again
    names: tuple[str, ...] = ()


@tree_node
class Exit(Statement):
    status: Expression | None = None


@tree_node
class Close(Statement):
    files: tuple[Expression, ...] = ()  # none stands for all


@tree_node
class Report(Statement):
    """A figure for result.json and for comparisons, computed when the run ends."""

    domain: Domain
    label: Expression
    value: Expression
    unit: WrittenUnit | None = None


@tree_node
class Let(Statement):
    selection: Selection
    value: Expression


@tree_node
class Fix(Statement):
    fixed: bool  # false for `unfix`
    selection: Selection
    value: Expression | None


@tree_node
class Drop(Statement):
    dropped: bool  # false for `restore`
    selections: tuple[Selection, ...]


@tree_node
class Option(Statement):
    name: str
    values: tuple[Expression, ...]


@tree_node
class If(Statement):
    condition: Expression
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...]


@tree_node
class For(Statement):
    domain: Braces | Indexing
    body: tuple[Statement, ...]
    label: str | None = None


@tree_node
class Repeat(Statement):
    before: Expression | None  # each must hold for the loop to go on
    body: tuple[Statement, ...]
    after: Expression | None
    label: str | None = None


@tree_node
class Jump(Statement):
    leaves_loop: bool  # false for `continue`
    label: str | None = None


@tree_node
class Redirection:
    append: bool
    file: Expression
    stays_open: bool = False  # as in AMPL, where `>` empties a file only until `close`


@tree_node
class Writing(Statement):
    redirection: Redirection | None = field(default=None, kw_only=True)


@tree_node
class Display(Writing):
    domain: Domain
    items: tuple[Expression, ...]
    keyword: str = "display"  # or csvdisplay, or _display


@tree_node
class OptionQuery(Writing):
    """`option NAME;`, which shows a value."""

    pattern: str


@tree_node
class Print(Writing):
    domain: Domain
    items: tuple[Expression, ...]


@tree_node
class Expand(Writing):
    selections: tuple[Selection, ...]


@tree_node
class Show(Writing):
    names: tuple[str, ...]


@tree_node
class Printf(Writing):
    domain: Domain
    format: Expression
    arguments: tuple[Expression, ...]


@tree_node
class Render(Statement):
    template: Expression
    redirection: Redirection | None
    hidden: tuple[tuple[str, str], ...] = ()  # the template's names that variants have taken over


@tree_node
class Field:
    span: Span
    name: str | None  # None for `*`: the subscript that runs across a wide table's header


@tree_node
class TableColumn:
    value: Expression  # when reading, the parameter's bare name
    field: Field | None


@tree_node
class TableIn(Statement):
    source: tuple[Expression, ...]  # the driver, then its arguments
    key_set: Expression | None
    keys: tuple[Field, ...]
    columns: tuple[TableColumn, ...]
    hidden: tuple[tuple[str, str], ...] = ()  # the names in its cells that variants take over later


@tree_node
class TableOut(Statement):
    domain: Domain
    source: tuple[Expression, ...]
    columns: tuple[TableColumn, ...]


@tree_node
class Include(Statement):
    """Replaced by the file's statements when the program is read."""

    file: str
    is_data: bool
    may_be_changed: bool  # `include`; after `model` and `commands`, all runs in sequence


@tree_node
class VariantStart(Statement):
    """Follows a whole model, with its own `solve`, that a file has brought in."""

    may_be_changed: bool = True  # as for `Include`


def bodies(statement: Statement) -> tuple[tuple[Statement, ...], ...]:
    """The blocks of statements directly inside this one."""
    if isinstance(statement, If):
        return statement.then, statement.otherwise
    return (statement.body,) if isinstance(statement, For | Repeat) else ()


def nested(statements: Iterable[Statement]) -> Iterator[Statement]:
    """The statements, each followed by all that are inside it."""
    for each in statements:
        yield each
        for body in bodies(each):
            yield from nested(body)


def unreserved_names(model: Sequence[Statement]) -> dict[str, Declaration]:
    """What a model declares and does not list in `option stable_names`, if it has that option."""
    lists = [each for each in model if isinstance(each, Option) and each.name == STABLE_NAMES]
    words = (word for each in lists for word in each.values if isinstance(word, Constant))
    reserved = {name for word in words for name in str(word.value).split()}
    named = (each for each in model if isinstance(each, Declaration) and each.name)
    return {each.name: each for each in named if lists and each.name not in reserved}


def is_reset(statement: Statement) -> bool:
    """Whether it is `reset;`, which forgets all declarations."""
    return isinstance(statement, Reset) and statement.what == "all"


def solves(statement: Statement) -> bool:
    """Whether running the statement can reach a `solve`."""
    return any(each.may_solve for each in nested([statement]))
