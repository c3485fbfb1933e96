"""The ledger's accounts, movements and columns, as people read them."""

from rodal.core.language import Text

ACCOUNT_NAMES = {
    "tradable": Text("tradable", "negociable"),
    "buffer": Text("buffer", "reserva"),
    "retired": Text("retired", "retirado"),
    "cancelled": Text("cancelled", "cancelado"),
    "deficit": Text("deficit", "déficit"),
    "issuance": Text("issuance", "emisión"),
    "shortfall": Text("shortfall", "faltante"),
}
MOVEMENT_NAMES = {
    "issuance": Text("issuance", "emisión"),
    "adjustment": Text("adjustment", "ajuste"),
    "reversal": Text("reversal", "reversión"),
    "restitution": Text("restitution", "restitución"),
    "repayment": Text("repayment", "reposición"),
    "retirement": Text("retirement", "retiro"),
    "opening_balance": Text("opening balance", "saldo inicial"),
    "closing_balance": Text("closing balance", "saldo final"),
}
HEADINGS = {
    "project_id": Text("Project", "Proyecto"),
    "date": Text("Date", "Fecha"),
    "entry_id": Text("Entry", "Asiento"),
    "movement": Text("Movement", "Movimiento"),
    "period": Text("Period", "Periodo"),
    "from_account": Text("From", "De"),
    "to_account": Text("To", "A"),
    "account": Text("Account", "Cuenta"),
    "quantity": Text("Credits", "Créditos"),
    "vintage": Text("Vintage", "Año"),
    "serial_start": Text("First serial", "Serie inicial"),
    "serial_end": Text("Last serial", "Serie final"),
    "ex_ante": Text("Ex ante", "Ex ante"),
    "issued_early": Text("Issued early", "Emisión anticipada"),
    "at_risk": Text("At risk", "En riesgo"),
    "beneficiary": Text("Beneficiary", "Beneficiario"),
    "reference": Text("Reference", "Referencia"),
    "reason": Text("Reason", "Motivo"),
    "recorded_by": Text("By", "Por"),
    **{account: Text(name.en.capitalize(), name.es.capitalize()) for account, name in ACCOUNT_NAMES.items()},
}
_CODED = {"movement": MOVEMENT_NAMES, **dict.fromkeys(("account", "from_account", "to_account"), ACCOUNT_NAMES)}


def worded(column: str, value: object) -> object:
    """Translate an account's or a movement's code into the current language. Other columns pass unchanged."""
    return str(_CODED[column][str(value)]) if column in _CODED else value
