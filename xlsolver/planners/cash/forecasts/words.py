"""The few words that settle what structure leaves open. No flow is taken from words against the file's arithmetic."""

import re
import unicodedata
from functools import cached_property, lru_cache

_DIGITS = re.compile(r"\d+")


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """In lower case and without accents, with words parted by single spaces."""
    if not text:
        return text
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    letters = (sign for sign in unicodedata.normalize("NFKD", parted.casefold()) if not unicodedata.combining(sign))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters)))


class Words:
    """Words and phrases, parted by commas. A * stands for any further letters."""

    def __init__(self, words: str) -> None:
        self._words = words

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        choices = (r"\w*".join(map(plain, word.split("*"))) for word in self._words.split(","))
        return re.compile(rf"\b(?:{'|'.join(choices)})\b")

    def within(self, text: str) -> bool:
        return bool(self._pattern.search(plain(text)))

    def first_in(self, text: str) -> str:
        return found[0] if (found := self._pattern.search(plain(text))) else ""

    def spell(self, text: str) -> bool:
        return bool(self._pattern.fullmatch(plain(text)))


CASH = Words(
    "*cash*, bank, liquid*, treasury, funds, *kasse*, *konto*, *zahlungsmittel*, *finanzmittel*, caja, efectivo,"
    "tesorer*, tresorerie, caixa, cassa, kas, kasstroom, денеж*, денег, деньги, дс, ддс, касс*, *现金*, *資金*, *現金*"
)
_HELD = "balance*, bal, position, *saldo*, *bestand*, *stand, solde, остат*, сальдо, on hand, *余额*, *残高*"
_CUMULATIVE = "cumul*, kumul*, kum, acumul*, accumul*, накоп*, нарастающ*, running, to date"
MONEY_HELD, CUMULATIVE = Words(_HELD), Words(_CUMULATIVE)
BALANCE = Words(f"{_HELD}, {_CUMULATIVE}, opening, closing, beginning, ending, start of, end of")
OPENING = Words(
    "opening, beginning, starting, start of, initial, brought forward, b f, anfang*, eroffnung*, *vortrag, inicial,"
    "iniziale, ouverture, debut, begin*, начал*, входящ*, *期初*"
)
CLOSING = Words(
    "closing, ending, end of, carried forward, c f, endbestand, endsaldo, schluss*, final*, cloture, eind*, конец,"
    "исходящ*, *期末*"
)
BALANCE_ITEM = Words(
    "opening, opening balance, opening cash, opening cash balance, opening bank balance, beginning balance,"
    "beginning cash, beginning cash balance, starting balance, starting cash, initial balance, initial cash,"
    "brought forward, balance brought forward, balance b f, closing, closing balance, closing cash,"
    "closing cash balance, closing bank balance, ending balance, ending cash, ending cash balance, carried forward,"
    "balance carried forward, balance c f, anfangsbestand, anfangssaldo, eroffnungssaldo, saldovortrag, endbestand,"
    "endsaldo, schlusssaldo, saldo inicial, saldo final, solde initial, solde final, входящий остаток,"
    "исходящий остаток, остаток на начало, остаток на конец"
)
_CASH_IN_HAND = Words(
    "bank balance, cash balance, account balance, cash position, cash on hand, cash at bank, kontostand"
)
NOT_CASH = Words(
    "loan*, debt*, revolver, rcf, facility, credit line, line of credit, receivable*, payable*, creditors, inventory,"
    "ar, ap, stock, equity, assets, liabilities, retained, customers, users, subscribers, headcount, units, darlehen*,"
    "kredit*, *kapital, prestamo*, deuda, кредит*, долг*, задолж*"
)
BORROWED = Words("loan*, debt, revolver, rcf, facility, darlehen*, kredit*, кредит*")
PROFIT = Words(
    "profit*, net income, net sales, net revenue*, net pay, earnings, ebit*, loss, margin, *gewinn*, *ergebnis*,"
    "utilidad*, beneficio*, resulta*, lucro, прибыл*"
)
NET = Words("net, netto*, neto, nette, *flow, change, movement, surplus, uberschuss, flujo, fluxo, flux, поток")
PARTIAL = Words("operat*, invest*, financing, before, trading")
SECTION = Words("operating, operations, investing, financing")
AMOUNT = Words("amount*, amt, value, *betrag*, umsatz, importe, monto, montant, valor, importo, bedrag, сумма, *金额*")
OUTSTANDING = Words("outstanding, open, due, remaining, unpaid, offen*, pendiente")
TOTAL = Words("total*, subtotal*, sum, ytd, *summe*, gesamt*, totaal, suma, итог*, всего, *合计*, *合計*")
RECEIPTS = Words(
    "receipt*, inflow*, cash in, money in, paid in, incoming*, income, revenue*, sales, collection*, received,"
    "receivable*, debtors, customer*, deposits, ar, *einzahlung*, *einnahme*, *eingang*, forderung*, debitor*,"
    "ingreso*, cobro*, cobrar, entrada*, encaissement*, recette*, receita*, recebimento*, entrate, incassi,"
    "ontvangsten, inkomsten, поступлен*, приход*, доход*, выручка, дебитор*, *收入*, *入金*"
)
PAYMENTS = Words(
    "payment*, outflow*, cash out, money out, paid out, outgoing*, disbursement*, expense*, expenditure*, cost*,"
    "spend*, spent, payout*, withdrawal*, payable*, creditors, supplier*, vendor*, bills, ap, payroll, wages,"
    "salaries, rent, tax*, capex, opex, purchases, *auszahlung*, *ausgabe*, *ausgang*, *kosten, verbindlichkeit*,"
    "kreditor*, egreso*, pago*, pagar, gasto*, salida*, decaissement*, depense*, despesa*, pagament*, saida*, uscite,"
    "uitgaven, выплат*, платеж*, расход*, списан*, выбыт*, кредитор*, *支出*, *出金*"
)
_REVERSES = Words("refund*, rebate*, returns, commission*, discount*, reimburs*, *erstattung*, возврат*")
DEPRECIATION = Words("depreciat*, abschreibung*, depreciacion, depreciacao")
NO_FLOW = Words("units, price, volume, quantity, qty, hours, headcount, number of, depreciat*, abschreibung*")
_WHOLE_SIDE = Words("inflow*, outflow*, in, out")
_FILLER = Words("cash, money, total, daily, weekly, monthly, amount, usd, eur, gbp, inr")
_HELD_NOW = Words("today, s, now, current, start, as, at, of, in, on, the, hand, account, usd, eur, gbp")
CASH_HELD = Words("cash, bank, cash at bank, cash in bank, cash in hand, total cash, liquidity, kasse, caja, caixa")
ACCRUED = Words(
    "revenue*, sales, income, expense*, cost*, cogs, profit*, ebit*, receivable*, payable*, ar, ap, inventory"
)
SALES = Words("sales, revenue, revenues, credit sales, billings, invoiced sales")
COLLECTED = Words(
    "collections, collected, cash collected, cash received, receipts, cash receipts, cash collections,"
    "customer receipts, customer collections"
)
MARKS_IN = Words(
    "in, inbound, receive, deposit, accrec, accounts receivable, customer receipt, customer invoice, sales invoice, bij"
)
MARKS_OUT = Words("out, outbound, pay, bill, accpay, accounts payable, supplier payment, supplier invoice, af")
DIRECTION = Words("type, direction, kind, sign, dr cr, d c, s h, art, typ, tipo, sens, тип, вид")
DEBIT_OR_CREDIT = Words("debit*, credit*, dr, cr, soll, haben, debe, haber, дебет, кредит")
FINANCING = Words(
    "revolv*, rcf, overdraft*, credit line, line of credit, loc, facility, draw, drawdown*, paydown*, borrowing*,"
    "interest, commercial paper, *zins*, kontokorrent*, kreditlinie, interes*, interets, juros, процент*, овердрафт*"
)
ACTUAL = Words(
    "actual*, act, a, histor*, ist, real, reales, reel*, realise*, realizado, consuntivo, факт*, *实际*, *実績*"
)
PLANNED = Words(
    "forecast*, fcst, fc, f, predict*, budget*, plan*, project*, estimate*, est, expected, soll, prognose, previs*,"
    "prevu*, presupuest*, план*, прогноз*"
)
FORECAST = Words("forecast*, prognose, prevision*, прогноз*")
NO_PERIOD = Words("annual*, year*, fy, jahr*, ano, anual, год, later, beyond, thereafter, budget, min*, max*, note*")
ACCOUNT = Words("checking, chequing, savings, account, petty cash, girokonto, tagesgeld*")
PRELUDE = Words("pre start, prestart, pre start up, pre startup, pre opening, pre launch, pre trading")
NOW = Words("today, now, initial, start, start up, startup, upfront, up front")
FUNDING = Words("invest*, funding, financing, equity, capital, loan*, grant*, raise*, seed, darlehen*, *einlage*")
OVERDUE = Words("overdue, past due, arrears, uberfallig*, vencid*, echu*, просроч*")
DUE = Words("due, *fallig*, vencim*, echeance, scadenza, vervaldatum, срок*")
EXPECTED = Words("expected, forecast, planned, value, valuta*, wertstellung, pay*, erwartet*, previst*")
DATE = Words("date, day, *datum, *tag, fecha, data, дата")
SETTLED = Words("paid, settled, cleared, closed, cancelled, canceled, void*, bezahlt, pagad*, cobrad*, оплачен*")
IDENTIFIER = Words("id, no, nr, num, number, ref*, code, invoice, doc*, account, year, week, month, days, *nummer")
LEDGER = Words("ageing, aging, aged, ledger, journal, trial balance, hauptbuch")
ENTITY = Words("entity, company code, subsidiary, legal entity, gesellschaft, buchungskreis")
CURRENCY = Words("currency, currency code, ccy, curr, wahrung, moneda, devise, валюта")
CATEGORY = Words("category, line item, kategorie, categoria, concepto, статья")
STATEMENT = Words("p l, pnl, income statement, balance sheet, assets, equity, guv, bilanz, опиу, баланс")
PAST = Words("actual*, histor*, prior, previous, last, old, ist, факт*")
NOT_MONEY = Words("units, volume*, customers, users, visitors, tonnes, litres, shares, loan, limit, facility")
COMPARISON = Words("variance, var, diff*, check, vs, abweichung, headroom, ratio, rate, avg, average, per, runway")
INVOICED = Words("invoice*, document, doc, posting, issue*, rechnung*, beleg*, factura")
DESCRIPTION = Words("description, details, item, narrative, name")
SCENARIO = Words(
    "scenario, scenario name, scenario id, case, version, vintage, as of, as of date, snapshot*, run, szenario,"
    "escenario, сценарий"
)
HEADROOM = Words("headroom, free, available, undrawn, frei*, verfugbar*, disponib*, excess")
SCHEDULE = Words("loan, mortgage, amorti*, inventory, stock, headcount, tilgungsplan")
RECURRING = Words(
    "daily, weekly, biweekly, bi weekly, fortnightly, monthly, quarterly, yearly, annual, annually, monatlich,"
    "wochentlich, jahrlich, mensual, mensal, semanal, mensuel*, ежемесячно, еженедельно"
)
FREQUENCY = Words("freq*, recur*, repeat*, interval*, every, schedule, cadence, rhythmus, turnus, periodici*")
PART = Words(
    "account*, bank, entity, company, subsidiary, branch, region, country, department, division, unit, store, site,"
    "project, category, activity, section, customer, client, counterparty, konto, cuenta, conta"
)
INPUTS = Words("input*, assumption*, parameter*, setup, annahmen, supuestos, premissas, hypotheses, допущения")
STATUS = Words("status, state, estado, statut, статус")
MINIMUM = Words("minimum balance, minimum cash, minimum cash balance, min balance")


def direction(text: str) -> int:
    """1 for money that comes in, -1 for money that goes out, and 0 if the words say neither, or both."""
    if _REVERSES.within(text):
        return 0
    return RECEIPTS.within(text) - PAYMENTS.within(text) or {"in": 1, "out": -1}.get(plain(text), 0)


def without_version(label: str) -> str:
    """ "Budget receipts" and "Receipts (actual)" are both "receipts"."""
    return " ".join(
        word for word in plain(label).split() if len(word) == 1 or not (ACTUAL.spell(word) or PLANNED.spell(word))
    )


def says_whole_side(label: str) -> bool:
    """Such as "Expected cash inflows", but not "Other inflows"."""
    return _WHOLE_SIDE.spell(" ".join(word for word in without_version(label).split() if not _FILLER.spell(word)))


def marked_direction(mark: str) -> int:
    """Stricter than `direction`: a "Tax refund" or a "Payment from Smith" is no payment."""
    comes_in = mark == "+" or MARKS_IN.spell(mark) or RECEIPTS.spell(mark)
    return comes_in - (mark == "-" or MARKS_OUT.spell(mark) or PAYMENTS.spell(mark))


def says_opening_cash(text: str) -> bool:
    is_money = CASH.within(text) or MONEY_HELD.within(text) or BALANCE_ITEM.spell(text)
    return OPENING.within(text) and is_money and not NOT_CASH.within(text)


def may_be_cash_held(text: str) -> bool:
    others = CLOSING, MINIMUM, NOT_CASH, NET, COMPARISON, HEADROOM, PLANNED, PROFIT
    is_money = CASH.within(text) or MONEY_HELD.within(text)
    return is_money and not _moves(text) and not any(known.within(text) for known in others)


def says_only_cash_held(text: str) -> bool:
    """Such as "Cash at bank today". Any further word may make it a target, a low point or one account of several."""
    rest = [word for word in plain(text).split() if not (word.isdigit() or _HELD_NOW.spell(word))]
    is_money = all(word in ("cash", "bank", "funds") or MONEY_HELD.spell(word) for word in rest)
    return bool(rest) and is_money and not _moves(text)


def _moves(text: str) -> bool:
    """Cash in is a receipt, but cash in the bank is not."""
    return bool(direction(re.sub(r"\bin (?:the )?(?:bank|hand)\b", "", plain(text))))


def says_net_cash(text: str) -> bool:
    return NET.within(text) and not (PROFIT.within(text) or direction(text) or PARTIAL.within(text))


def without_digits(text: str) -> str:
    """So that a list's fifty thousand references are judged as one."""
    return _DIGITS.sub("0", text)


def balance_wording(text: str) -> int:
    """1 for an opening balance and -1 for a closing one. A "Closing balance at 31/03/2027" is one, and
    the "Final balance of invoice 12" is not."""
    return _balance_wording(without_digits(text)) if len(text) <= 50 else 0


@lru_cache(maxsize=8192)
def _balance_wording(text: str) -> int:
    wording = re.sub(r"(?: as)?(?: of| at| on| per)? 0 (?:0|[a-z]+) 0$", "", plain(text))
    if BALANCE_ITEM.spell(wording):
        return OPENING.within(wording) - CLOSING.within(wording)
    return int(_CASH_IN_HAND.spell(re.sub(r"^(?:current|opening|starting|initial) ", "", wording)))


def says_closing_cash(text: str) -> bool:
    is_balance = MONEY_HELD.spell(text) or BALANCE_ITEM.spell(text) or (BALANCE.within(text) and CASH.within(text))
    return is_balance and not any(known.within(text) for known in (OPENING, NOT_CASH, MINIMUM, COMPARISON, HEADROOM))
