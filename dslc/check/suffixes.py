"""Which suffixes a name has (A.11), of what kind they are, and which of them may be assigned."""

from dslc.arrays.members import Member
from dslc.check.scope import Namespace, noun
from dslc.errors import Code, ModelError, suggestion
from dslc.source import Span
from dslc.syntax import statements as st
from dslc.syntax.expressions import Kind

FROM_SOLVER = (
    "dual",
    "ldual",
    "udual",
    "sstatus",
    "unbdd",
    "dunbdd",
    "iis",
    "up",
    "down",
    "current",
)
# An objective's, with their values before it has been solved for.
OF_A_SOLVE: dict[str, Member] = {
    **{"result": "?", "result_num": -1, "message": "", "exitcode": -1},
    **dict.fromkeys(("bestbound", "absmipgap", "relmipgap"), 0),
}
_SHARED = """
    val lb ub dual status slack lslack uslack sstatus sstatus_num astatus astatus_num iis iis_num
    up down current
""".split()  # noqa: SIM905
_OF_A_VARIABLE = "rc lrc urc unbdd relax init lb0 lb1 lb2 ub0 ub1 ub2 sosno ref sensobjlo sensobjhi"
_BUILT_IN: dict[type, tuple[str, ...]] = {
    st.VariableDeclaration: (*_SHARED, *_OF_A_VARIABLE.split()),
    st.Constraint: (
        *_SHARED,
        "body",
        "ldual",
        "udual",
        "dinit",
        "dunbdd",
        "sensrhslo",
        "sensrhshi",
    ),
    st.Objective: ("val", "astatus", "astatus_num", "up", "down", "current", *OF_A_SOLVE),
}
_OF_A_SIDE = ("body", "lb", "ub", "slack", "lslack", "uslack")
OF_COMPLEMENTS = ("val", "slack", *(side + each for side in "LR" for each in _OF_A_SIDE))
_SYNONYM_FOR = {"_var": st.VariableDeclaration, "_con": st.Constraint, "_obj": st.Objective}
_ASSIGNABLE = ("relax", "sosno", "ref", "sstatus", "sstatus_num")
# AMPL's own, and those that its solvers return.
_LACKING = """
    init0 dinit0 lbs ubs defeqn defvar no sno int derstage sense sos sosref npool nsol kappa
    senslblo senslbhi sensublo sensubhi
""".split()  # noqa: SIM905
_NOT_DECLARABLE = ("val", "lb", "ub", "body", "rc", "dual", "slack", "status", "astatus")


def is_complementarity(declaration: st.Declaration) -> bool:
    return isinstance(declaration, st.Constraint) and declaration.complement is not None


def built_in_suffixes(declaration: st.Declaration) -> tuple[str, ...]:
    if is_complementarity(declaration):
        return (*OF_COMPLEMENTS, "astatus", "astatus_num")
    is_synonym = isinstance(declaration, st.Synonym)
    return _BUILT_IN.get(
        _SYNONYM_FOR.get(declaration.name, type) if is_synonym else type(declaration), ()
    )


def is_symbolic(suffix: str, declaration: st.Declaration | None) -> bool:
    if suffix in ("sstatus", "astatus", "iis"):
        return True
    return isinstance(declaration, st.SuffixDeclaration) and declaration.has("symbolic")


def suffix_kind(suffix: str, names: Namespace) -> Kind:
    is_text = suffix in ("result", "message") or is_symbolic(suffix, _declared(suffix, names))
    is_status = suffix == "status" and names.dialect.has_ampl_expressions
    return Kind.SYMBOL if is_text or is_status else Kind.NUMBER


def require_suffix(
    owner: st.Declaration, built_in: tuple[str, ...], suffix: str, span: Span, names: Namespace
) -> None:
    """`built_in` are the owner's. One that has more than `.val` takes declared suffixes too."""
    if suffix in built_in or (len(built_in) > 1 and _is_own(owner, suffix, names)):
        names.uses.add(st.OPTIONS)  # which hold the table of a symbolic one
        return
    if isinstance(owner, st.NamedProblem) and (_declared(suffix, names) or suffix in OF_A_SOLVE):
        message = f"the suffix .{suffix} of a problem is not supported"
        raise ModelError(Code.UNSUPPORTED, message, span, hint="use its objective's")
    if is_complementarity(owner):
        require_of_complements(suffix, span)
    if suffix in _LACKING and built_in:
        raise ModelError(Code.UNSUPPORTED, f"the suffix .{suffix} is not supported", span)
    message = f"{owner.name} is {noun(owner)}, which has no suffix .{suffix}"
    hint = suggestion(suffix, built_in)
    if not hint and len(built_in) > 1:
        hint = f"declare one of your own with `suffix {suffix};`"
    raise ModelError(Code.TYPE, message, span, [f"{owner.name} is declared at {owner.span}"], hint)


def require_of_complements(suffix: str, span: Span) -> None:
    """Refuses what only an ordinary row has."""
    stem = suffix[1:] if suffix[0] in "LR" else suffix
    if stem in _BUILT_IN[st.Constraint] and not suffix.startswith("astatus"):
        message = f"the suffix .{suffix} of a complementarity constraint is not supported"
        hint = f"use .slack, or L or R before one of {', '.join(_OF_A_SIDE)}"
        raise ModelError(Code.UNSUPPORTED, message, span, hint=hint)


def require_assignable(owner: st.Declaration, suffix: str, span: Span, names: Namespace) -> None:
    built_in = built_in_suffixes(owner)
    require_suffix(owner, built_in, suffix, span, names)
    is_dual = suffix in ("dual", "dinit") and "body" in built_in
    if not (suffix in _ASSIGNABLE or is_dual or _is_own(owner, suffix, names)):
        raise ModelError(Code.NOT_ASSIGNABLE, f"the suffix .{suffix} cannot be set", span)


def require_declarable(suffix: str, span: Span) -> None:
    if suffix in ("sos", "sosref"):
        message, hint = f"the suffix .{suffix} is not supported", "use .sosno and .ref"
        raise ModelError(Code.UNSUPPORTED, message, span, hint=hint)
    if suffix in _NOT_DECLARABLE or suffix[1:] == "slack":
        raise ModelError(Code.NOT_ASSIGNABLE, f"the suffix .{suffix} is built in", span)


def _declared(suffix: str, names: Namespace) -> st.Declaration | None:
    return names.declared.get(f".{suffix}")


def _is_own(owner: st.Declaration, suffix: str, names: Namespace) -> bool:
    """Declared, or the number behind a declared word, or given in any declaration's phrase."""
    stem = suffix.removesuffix("_num")
    is_number = is_symbolic(stem, _declared(stem, names)) and _declared(stem, names)
    phrases = (each.phrase(suffix) for each in (owner, *names.declared.values()))
    return bool(_declared(suffix, names) or is_number or any(phrases))
