"""The words of headings, in English, German, French and Spanish. They are all `folded`."""

from exactcake.model.clock import DAY
from exactcake.model.distances import METRES_IN
from exactcake.model.durations import HOUR, MINUTE, SECOND, UNITS, WEEK


def _words(*languages: str) -> frozenset[str]:
    return frozenset(" ".join(languages).split())


STARTS = _words(
    "start starts started starting from begin begins beginning",
    "von ab beginn anfang anfangs",
    "debut depuis",
    "desde inicio comienzo inicial",
)
ENDS = _words(
    "end ends ended ending to until till finish stop",
    "bis ende schluss",
    "fin jusqu jusque",
    "hasta final termino",
)
SHORT_SIDES = (("de", "a"), ("du", "au"), ("del", "al"))
"""These name a start and an end only as a pair, since each could be an agent."""

DAYS = _words(
    "day days weekday date dates", "tag wochentag datum", "jour journee", "dia fecha jornada"
)
LONG_PERIODS = _words("weekday month year", "wochentag monat jahr", "mois annee", "mes ano")
PARTS_OF_DATES = LONG_PERIODS | _words("day week", "tag woche", "jour semaine", "dia semana")
TIMES = DAYS | LONG_PERIODS | _words(
    "time times timestamp timestamps datetime clock",
    "zeit uhrzeit uhr zeitpunkt zeitstempel",
    "temps horaire horodatage",
    "tiempo horario",
)  # fmt: skip
PLACES = _words(
    "position pos x t distance chainage milepost slot period interval range segment strip timeslot",
    "offset angle degrees when wann quand cuando",
    "abschnitt zeitraum zeitfenster entfernung",
    "creneau plage periode intervalle troncon",
    "posicion distancia franja tramo periodo intervalo",
)
FILLERS = _words(
    "of the at in utc local unix epoch gmt no number point", "der des", "de du d la le l", "del el"
)
LENGTHS = _words(
    "length duration width nights",
    "dauer lange breite nachte ubernachtungen",
    "duree longueur largeur nuits nuitees",
    "duracion longitud anchura noches",
)

MINUTES_IN = {
    **UNITS,
    **dict.fromkeys(_words("sekunde sekunden", "seconde secondes", "segundo segundos"), SECOND),
    **dict.fromkeys(_words("minuten", "minuto minutos"), MINUTE),
    **dict.fromkeys(_words("stunde stunden std", "heure heures", "hora horas"), HOUR),
    **dict.fromkeys(_words("tag tage", "jour jours", "dia dias"), DAY),
    **dict.fromkeys(_words("nights", "nachte ubernachtungen", "nuits nuitees", "noches"), DAY),
    **dict.fromkeys(_words("woche wochen", "semaine semaines", "semana semanas"), WEEK),
}
"""The minutes in each unit of time."""
COUNTED_UNITS = _words(
    "minutes mins hours hrs days weeks",
    "minuten stunden tage wochen",
    "heures jours semaines",
    "minutos horas dias semanas",
)
"""Beside a start, a heading that is only one of these gives a length."""
POSITIONS = TIMES | PLACES | METRES_IN.keys() | MINUTES_IN.keys()

AGENTS = _words(
    "agent owner player person who participant user bidder party claimant household airline",
    "carrier team tenant member customer client vendor employee",
    "wer teilnehmer teilnehmerin mitarbeiter mitglied spieler besitzer nutzer benutzer kunde",
    "qui personne joueur equipe membre proprietaire utilisateur employe",
    "quien persona agente participante jugador equipo miembro propietario usuario empleado",
)
IDENTIFIERS = _words("id name no nr number code email vorname nummer nom prenom numero nombre")
ADDRESSES = _words("email mail phone ip", "telefon", "courriel telephone", "correo telefono")
SENDING = _words("timestamp submitted sent created modified", "zeitstempel", "horodateur", "marca")
VALUES = _words(
    "value worth utility valuation val count amount weight demand score kwh mwh load volume",
    "density rate preference bid price",
    "wert nutzen bewertung gewicht punkte preis anzahl bedarf",
    "valeur utilite poids prix montant",
    "valor utilidad peso precio punto cantidad",
)
REMARKS = _words(
    "note remark comment description label",
    "notiz notizen bemerkung bemerkungen anmerkung kommentar beschreibung",
    "remarque commentaire",
    "nota comentario observacione descripcion",
)
COUNTERS = _words(
    "id index idx row no nr n number seq item room break",
    "zeile kw raum pause",
    "ligne salle",
    "fila sala pausa",
)
SUMS = _words(
    "total sum all overall average mean totals subtotal",
    "summe gesamt insgesamt durchschnitt mittelwert",
    "somme totaux moyenne",
    "suma totales promedio",
)
RATE_UNITS = METRES_IN.keys() | MINUTES_IN.keys() | _words("unit month year")
RATE_HINTS = _words("rate density hourly daily kw mw per", "dichte", "densite", "densidad")
UNIT = _words("unit", "einheit einheiten", "unite", "unidad unidade")
