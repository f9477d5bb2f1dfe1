import type { Translation } from "../translator.ts";
import type { en } from "./en.ts";

export const es: Translation<typeof en> = {
  title: "Servicio en las estaciones",
  state: "Estado",
  "state.empty": "Vacía",
  "state.full": "Llena",
  "state.closed": "Cerrada",
  "state.no_returns": "Sin devoluciones",
  "time.empty": "Tiempo sin bicis",
  "time.full": "Tiempo sin anclajes",
  "time.closed": "Tiempo de cierre",
  "time.no_returns": "Tiempo sin devoluciones",
  observed: "Observado",
  timeObserved: "Tiempo observado",
  observedInAll: "Observado, entre todas",
  stations: "Estaciones",
  district: "Distrito",
  outages: "Veces vacía o llena",
  lost: "Alquileres perdidos (estimación)",
  shareUnit: "% del tiempo observado",

  "finding.overall": "Las estaciones estuvieron vacías el {empty} del tiempo, y llenas el {full}.",
  "finding.closed": "Estuvieron cerradas el {share}.",
  "finding.noReturns": "No admitieron devoluciones el {share}.",
  "finding.unobserved":
    "Son porcentajes del tiempo observado. Del {share} del periodo no se sabe nada, y no cuenta como buen servicio.",
  "finding.allObserved": "Todas las estaciones se observaron durante todo el periodo.",
  "finding.emptiest": "{station} es la que más tiempo estuvo vacía{tie}.",
  "finding.fullest": "{station} es la que más tiempo estuvo llena{tie}.",
  "finding.inAll": "En total, {length}: el {share} de su tiempo observado.",
  "finding.hour":
    "Las bicis escasean sobre todo los {dayType, select, weekday {laborables} other {fines de semana}}, en la franja {hour}{tie}.",
  "finding.hourShare": "Las estaciones están vacías el {share} de esa hora.",
  "finding.date": "La peor fecha fue el {day}{tie}, con el {share} del tiempo vacías o llenas.",
  "finding.district": "{district} es el distrito con peor servicio{tie}.",
  "finding.districtShare":
    "{count, plural, one {Su estación estuvo vacía o llena} other {Sus # estaciones estuvieron vacías o llenas}} el {share} del tiempo, frente al {overall} del conjunto.",
  "finding.longest": "{station} estuvo {kind, select, empty {vacía} other {llena}} {length} sin interrupción.",
  "finding.longestFrom": "Ninguna estación estuvo vacía o llena más tiempo seguido. Empezó el {date} a las {time}.",
  "finding.stillOpen": "En la última lectura aún no había terminado.",
  "finding.pairs":
    "Una estación y su vecina más próxima estuvieron vacías a la vez el {empty} del tiempo, y llenas a la vez el {full}.",
  "finding.worstPair":
    "Eso es lo que deja a un usuario sin alternativa. El peor caso fue el de {station} y {neighbour}{tie}: {length}.",
  "finding.noPair": "Ninguna estación falló a la vez que su vecina más próxima.",
  "finding.noPairWhy": "Nunca se las vio vacías a la vez, ni llenas a la vez.",
  "finding.lost":
    "Las estaciones vacías perdieron {count, plural, one {en torno a # alquiler} other {unos # alquileres}}.",
  "finding.lostWhy":
    "Equivale al {share} de los alquileres que muestran las lecturas. Es una estimación aproximada, basada en el ritmo al que salen las bicis de cada estación a esa hora cuando las hay.",
  "finding.lastReading":
    "En su última lectura, de {count, plural, one {# estación} other {# estaciones}} había {empty, plural, one {# vacía} other {# vacías}}, {full, plural, one {# llena} other {# llenas}} y {closed, plural, one {# cerrada} other {# cerradas}}.",
  "finding.noTime":
    "No hay tiempo observado, así que no hay porcentajes de tiempo. Hacen falta dos lecturas de una misma estación, separadas por tres horas como mucho.",

  "where.link": "Servicio",
  "where.heading": "¿Dónde faltan bicis o anclajes libres?",
  "where.title": "Por estación",
  "where.note": "Cada porcentaje se refiere al tiempo en que se observó esa estación.",
  "where.map": "Mapa: {figure}",
  "where.ranking": "Más {figure}",
  "where.never": "No se vio ninguna estación en este estado durante un minuto entero.",
  "districts.title": "Por distrito",
  "districts.note": "Cada distrito suma el tiempo de sus estaciones.",
  "districts.none":
    "No se conoce el distrito de ninguna estación. Indica un catálogo o los contornos de los distritos con --stations.",
  "districts.unknown": "Distrito desconocido",
  "districts.chart": "Clasificación de distritos: {figure}",
  "districts.table": "Todos los distritos",

  "when.link": "Cuándo",
  "when.heading": "¿Cuándo es peor el servicio?",
  "when.weekday": "Laborables, por hora",
  "when.weekend": "Fines de semana, por hora",
  "when.unobserved": "No se ha observado ningún día de este tipo.",
  "when.hoursNote": "Las horas que no se observaron nunca no tienen barra.",
  "when.hourChart": "{days}: porcentaje de tiempo sin servicio",
  "when.dates": "Por fecha",
  "when.datesNote":
    "Las fechas sin observaciones no tienen barra. El gráfico inferior indica qué parte de cada fecha se observó.",
  "when.datesChart": "Porcentaje de tiempo sin servicio, por fecha",
  "when.observedChart": "Parte observada de cada fecha",
  "when.observedUnit": "Observado (%)",
  "when.gap": "Meses sin lecturas",
  "when.datesTable": "Todas las fechas",

  "longest.link": "Incidencias",
  "longest.heading": "¿Qué incidencias duraron más?",
  "longest.title": "Las incidencias más largas",
  "longest.note":
    "Una incidencia dura desde la primera lectura en ese estado hasta la siguiente en otro. Un silencio de más de tres horas la da por terminada.",
  "longest.none": "Ninguna incidencia duró un minuto entero.",
  "longest.from": "Desde",
  "longest.to": "Hasta",
  "longest.length": "Duración",
  "longest.open": "Sin terminar",

  "pairs.link": "Vecinas",
  "pairs.heading": "¿Dónde no sirve ir a la estación de al lado?",
  "pairs.title": "Una estación y su vecina más próxima, vacías o llenas a la vez",
  "pairs.note": "Las distancias son en línea recta. El porcentaje se refiere al tiempo en que se observaron las dos.",
  "pairs.noPlaces": "Hace falta la ubicación de al menos dos estaciones. Indica un catálogo con --stations.",
  "pairs.neighbour": "Vecina más próxima",
  "pairs.metres": "Metros",
  "pairs.share": "% del tiempo",
  "pairs.empty": "Ambas vacías",
  "pairs.full": "Ambas llenas",

  "lost.link": "Alquileres perdidos",
  "lost.heading": "¿Cuántos alquileres se perdieron?",
  "lost.title": "Dónde se perdieron más",
  "lost.chart": "Estaciones que perdieron más alquileres",
  "lost.none": "La estimación no llega a un alquiler en ninguna estación.",
  "lost.unknown":
    "{count, plural, one {# estación estuvo vacía y se vio} other {# estaciones estuvieron vacías y se vieron}} con bicis menos de una hora. Su demanda se desconoce y no entra en la estimación.",
  "lost.seen": "Alquileres observados",
  "lost.method": "Cómo se estima",
  "lost.step.seen":
    "Cada bici de menos entre dos lecturas de una estación cuenta como un alquiler. Un descenso de {bikes, number} o más, a más de una por minuto, se atribuye a una furgoneta y no cuenta.",
  "lost.step.rate":
    "Así se obtiene el ritmo de la estación cuando tiene bicis, para cada hora de los laborables y de los fines de semana. Si una hora se vio con bicis menos de 60 minutos, se usa el ritmo general de la estación.",
  "lost.step.lost":
    "Los alquileres perdidos son ese ritmo multiplicado por el tiempo que la estación estuvo vacía en esa hora.",
  "lost.caveat":
    "Una devolución entre dos lecturas oculta un alquiler, así que con lecturas horarias la cifra se queda corta. La inflan quienes van andando a otra estación y las furgonetas que pasan entre lecturas muy espaciadas. No se incluyen las estaciones cerradas.",

  "method.title": "Cómo se mide el servicio",
  "method.observed": "Solo cuenta el tiempo observado.",
  "method.observed.why":
    "Es el que pasa entre dos lecturas de una estación separadas por tres horas como mucho. El resto no cuenta ni a favor ni en contra.",
  "method.state": "Un estado se mantiene hasta la lectura siguiente.",
  "method.state.why": "Con lecturas horarias, una incidencia breve pasa inadvertida o cuenta como una hora.",
  "method.kinds": "Una estación solo está en un estado a la vez.",
  "method.kinds.why":
    "Por este orden: cerrada, vacía (sin bicis), sin admitir devoluciones o llena (sin anclajes libres).",
  "method.files":
    "Los resultados de {count, plural, one {# lectura} other {# lecturas}} están en tables/service.csv, outages.csv y stock-hours/.",
};
