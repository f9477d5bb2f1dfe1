import type { Translation } from "../translator.ts";
import type { en } from "./en.ts";

export const es: Translation<typeof en> = {
  brand: "Informe de bicistream",
  "title.trips": "Viajes de {system}",
  "title.service": "Servicio de {system}",
  "title.simulatedTrips": "Viajes simulados",
  "title.simulatedService": "Servicio simulado",
  needsScript: "Los gráficos necesitan JavaScript. Sus cifras están en tables/.",
  stationsUsed: "Estaciones usadas",
  andLater: "{list} y otras posteriores",

  "notice.simulated": "Datos simulados.",
  "notice.simulatedText": "Estas estaciones, usuarios y viajes son inventados. No dicen nada sobre Madrid.",
  "notice.partial": "Resultados parciales.",
  "notice.partialText": "Cuando se escribió esta página, la reproducción seguía en curso o se había interrumpido.",
  "notice.live": "Datos en directo.",
  "notice.liveText": "Esta página recoge lo recibido hasta que se escribió. Recárgala para ver cifras más recientes.",
  "noTrips.filtered": "Ningún viaje ha pasado los filtros, así que no hay nada que representar.",
  "noTrips.filteredYet": "Aún no ha pasado los filtros ningún viaje, así que no hay nada que representar.",
  "noTrips.counted": "No se ha contado ningún viaje, así que no hay nada que representar.",
  "noTrips.countedYet": "Aún no se ha contado ningún viaje, así que no hay nada que representar.",

  "calendar.title": "Las fechas en que se basan estas cifras",
  "calendar.kind": "{name}: {count, plural, one {# fecha} other {# fechas}}.",
  "calendar.gap": "Sin viajes de {first} a {last}",
  "calendar.initials": "LMXJVSD",
  "calendar.covered": "Completas",
  "calendar.partial": "Parciales",
  "calendar.early": "Solo antes de las 03:00",
  "calendar.missing": "Sin datos",
  "calendar.filtered": "Excluidas por los filtros",
  "calendar.arrivals": "Solo llegadas tardías",
  "calendar.partial.meaning": "Cada una cuenta como un día, y por eso baja las medias diarias.",
  "calendar.early.meaning":
    "Los archivos oficiales incluyen una o dos horas del mes siguiente. Esos viajes están en los totales, pero la fecha no cuenta como día, así que no entran en las medias diarias.",
  "calendar.missing.meaning":
    "Los datos no tienen viajes de esas fechas, que no entran en los totales ni en las medias.",
  "calendar.arrivals.meaning":
    "Se devolvieron bicis que habían salido en una fecha anterior. Solo aparecen en station-hours/ y station-days/.",

  "plan.none": "El plan no tiene traslados.",
  "plan.noneWhy":
    "Un traslado requiere una estación que gane al menos una bici en una franja y otra que la pierda, ambas con ubicación y lo bastante cerca.",
  "plan.first":
    "El plan traslada {count, plural, one {# bici} other {# bicis}} en un día {dayType, select, weekday {laborable} other {de fin de semana}}, con {km} bicis-km.",
  "plan.second":
    "En un día de fin de semana traslada {count, plural, one {# bici} other {# bicis}}, con {km} bicis-km.",
  "plan.straight": "Las distancias son en línea recta.",
  "among.claim": "{among}: {claim}",
  "loses.claim": "{station} es la que más bicis pierde{tie}.",
  "gains.claim": "{station} es la que más bicis gana{tie}.",
  "loses.total":
    "{filtered, select, true {Entre los viajes filtrados, sus} other {Sus}} salidas superan a sus llegadas en {count, number}.",
  "gains.total":
    "{filtered, select, true {Entre los viajes filtrados, sus} other {Sus}} llegadas superan a sus salidas en {count, number}.",
  "loses.worst":
    "Pierde más los {dayType, select, weekday {laborables} other {fines de semana}}, en la franja {band}{tie}: {amount} {count, plural, one {bici} other {bicis}} al día.",
  "gains.worst":
    "Gana más los {dayType, select, weekday {laborables} other {fines de semana}}, en la franja {band}{tie}: {amount} {count, plural, one {bici} other {bicis}} al día.",
  "busiest.claim": "El día de más uso fue el {day}{tie}.",
  "busiest.trips": "Tuvo {count, plural, one {# viaje} other {# viajes}}.",
  "busiest.mean.weekday": "Un día laborable tiene de media {amount} {count, plural, one {viaje} other {viajes}}.",
  "busiest.mean.weekend":
    "Un día de fin de semana tiene de media {amount} {count, plural, one {viaje} other {viajes}}.",
  "peak.claim": "La hora punta de los {dayType, select, weekday {laborables} other {fines de semana}} es {hour}{tie}.",
  "peak.share":
    "En esa hora empieza el {share} de los viajes de los {dayType, select, weekday {laborables} other {fines de semana}}.",
  "peak.weekend": "La de los fines de semana es {hour}{tie}, con el {share}.",
  "median.claim": "La duración mediana de un viaje es de {length}.",
  "median.ofType": "La duración mediana de un viaje de tipo «{type}» es de {length}.",
  "median.ofUnknownType": "La duración mediana de un viaje de tipo desconocido es de {length}.",
  "median.mean": "La media es de {length}.",
  "median.share": "Ese tipo de usuario hace el {share} de los viajes.",
  "median.round": "Los viajes circulares son el {share} del total.",
  "age.claim": "El tramo de edad que más viaja es el de {age}{tie}.",
  "age.claimOfKnown": "Entre las edades conocidas, el tramo que más viaja es el de {age}{tie}.",
  "age.share": "Hace el {share} de los viajes.",
  "age.shareOfKnown": "Hace el {share} de esos viajes. La edad se desconoce en el {unknown} del total.",

  "about.title": "Notas sobre estas cifras",
  "about.leftOut": "Estos viajes no tienen {list}, así que se omiten esos apartados.",
  "about.lastOfList": "{others} ni {last}",
  "about.ages": "edades",
  "about.userTypes": "tipos de usuario",
  "about.users": "códigos de usuario",
  "about.zones": "zonas",
  "about.ledger": "Qué ha sido de cada fila de viajes",
  "about.counted": "Contadas",
  "about.filtered": "Excluidas por los filtros",
  "about.duplicates": "Duplicadas",
  "about.rejected": "Rechazadas",
  "about.read": "Leídas",
  "about.open":
    "{count, plural, one {Hay # viaje más sin terminar, que no figura} other {Hay # viajes más sin terminar, que no figuran}} en ninguna tabla.",
  "about.filters": "Filtros: {filters}.",
  "about.noFilters": "Sin filtros.",
  "about.zone": "Las fechas y horas son las de {zone}.",
  "about.limits": "Lo que no pueden decir",
  "limit.users": "Los usuarios son usuarios-día.",
  "limit.users.why": "El código de un usuario cambia cada día, así que quien viaja diez días cuenta diez veces.",
  "limit.hours": "Del inicio solo se conoce la hora.",
  "limit.hours.why": "Los archivos JSON no dan los minutos. Los dos extremos de un viaje cuentan en su inicio.",
  "limit.start": "Un viaje cuenta cuando empieza.",
  "limit.start.why": "Las tablas sitúan también su llegada en ese momento.",
  "limit.durations": "Las duraciones inverosímiles no entran en medias ni medianas.",
  "limit.durations.why":
    "Una duración negativa o de más de 24 horas no es la de un trayecto. {count, plural, =0 {Ningún viaje la tiene.} one {# viaje la tiene, y cuenta en todo lo demás.} other {# viajes la tienen, y cuentan en todo lo demás.}}",
  "limit.flow": "Los viajes muestran el flujo, no las bicis disponibles.",
  "limit.flow.why": "Una estación vacía oculta su demanda, y los traslados en furgoneta no son viajes.",
  "limit.day": "Un día es una fecha con algún viaje desde las 03:00.",
  "limit.day.why": "Aunque los archivos lo cubran solo en parte, cuenta, y baja las medias diarias.",
  "footer.simulated": "Datos simulados",
  "footer.made": "Hecho con bicistream; gráficos de Apache ECharts",

  "own.title": "Tus tablas",
  "own.empty": "Ningún viaje entra en esta tabla.",
  "own.all": "También en {csv}.",
  "own.first": "Las primeras {count, number} filas. Están todas en {csv}.",
};
