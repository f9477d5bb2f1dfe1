import type { Translation } from "../translator.ts";
import type { en } from "./en.ts";

export const es: Translation<typeof en> = {
  "sheets.heading": "¿Qué ruta debe seguir cada furgoneta?",
  "sheets.lead":
    "Rutas para un máximo de {vans, plural, one {# furgoneta} other {# furgonetas}} de {bikes, plural, one {# bici} other {# bicis}}, con salida y regreso en {depot}. Abre una franja e imprime el informe: cada furgoneta tendrá su hoja.",
  "sheets.nothing": "No hay nada que trasladar.",
  "sheets.band": "{dayType, select, weekday {laborable} other {fin de semana}} {band}",
  "sheets.summary":
    "{vans, plural, one {# furgoneta} other {# furgonetas}}, {km} km, {served, plural, one {# bici recogida o dejada} other {# bicis recogidas o dejadas}}, {unserved, number} sin atender",
  "sheets.unserved": "Sin atender, {band}",
  "sheets.title": "Furgoneta {van, number}, {band}",
  "sheets.numbered": "{station} (n.º {number})",
  "sheets.depot": "Base: {station}",
  "sheets.pickUp": "Recoger {count, plural, one {# bici} other {# bicis}}",
  "sheets.leave": "Dejar {count, plural, one {# bici} other {# bicis}}",
  "sheets.noTask": "Sin bicis que mover",
  "sheets.stop": "Parada",
  "sheets.time": "Hora",
  "sheets.station": "Estación",
  "sheets.task": "Tarea",
  "sheets.load": "A bordo",
  "sheets.km": "km",
  "sheets.done": "Hecho",

  "trial.title": "Ensayo de furgonetas",
  "trial.simulatedTitle": "Ensayo de furgonetas con datos simulados",
  "trial.without":
    "Sin furgonetas, en {trips, plural, one {# viaje} other {# viajes}} hay {failures, plural, one {# fallo} other {# fallos}}.",
  "trial.with":
    "Con {vans, plural, one {# furgoneta} other {# furgonetas}}, la regla de umbral los deja en {rule, number} y bicistream, en {ours, number}.",
  "trial.failure": "Un fallo es un intento de alquiler en una estación vacía, o de devolución en una llena.",
  "trial.avoided": "Fallos que evita cada furgoneta adicional",
  "trial.van": "Furgoneta {van, number}",
  "trial.scores": "Resultados",
  "trial.rule":
    "La regla de umbral lleva una estación casi vacía o casi llena a un porcentaje fijo de sus anclajes. Sus dos parámetros se ajustaron para cada flota con la semana anterior al primer día evaluado.",
  "trial.tuned": "{policy} (margen del {margin}, hasta el {target})",
  "trial.assumes": "Qué supone el ensayo y qué no puede mostrar",
  "policy.none": "Sin furgonetas",
  "policy.threshold": "Regla de umbral",
  "policy.bicistream": "bicistream",
  "score.policy": "Estrategia",
  "score.vans": "Furgonetas",
  "score.failures": "Fallos",
  "score.noBike": "Sin bici",
  "score.noDock": "Sin anclaje",
  "score.moved": "Bicis trasladadas",
  "score.km": "km en furgoneta",
  "note.simulated": "Los datos son simulados.",
  "note.incomplete": "No se ha podido leer parte de los datos, así que estos resultados están incompletos.",
  "note.scored":
    "Evaluado del {first} al {last}, en {stations, plural, one {# estación} other {# estaciones}}, con la zona horaria {zone}. Las furgonetas llevan hasta {bikes, plural, one {# bici} other {# bicis}} y salen de la estación {depot}.",
  "note.recorded":
    "Solo están registrados los viajes que se pudieron hacer, con las furgonetas del propio operador en marcha. Faltan quienes no encontraron bici, así que el ensayo compara estrategias y no puede decir cuántos usuarios se quedan sin servicio en la calle.",
  "note.stock":
    "Las bicis iniciales son un supuesto: el {share} de los anclajes de cada estación, {days, number} días antes del primer día evaluado.",
  "note.spread":
    "Del inicio de {count, plural, one {# viaje} other {# viajes}} solo se conoce la hora. A cada uno se le asignó al azar un momento de esa hora, con la semilla {seed}.",
  "note.leftOut": "Se han excluido: {reasons}.",
  "note.withoutStation":
    "{count, plural, one {# viaje} other {# viajes}} sin una estación del catálogo en ambos extremos",
  "note.withoutDuration": "{count, plural, one {# viaje} other {# viajes}} sin una duración de 0 o más",
  "note.duplicates": "{count, plural, one {# viaje repetido} other {# viajes repetidos}}",
  "note.rejected": "{count, plural, one {# viaje ilegible} other {# viajes ilegibles}}",
};
