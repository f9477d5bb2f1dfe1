import type { Translation } from "../translator.ts";
import type { en } from "./en.ts";

export const es: Translation<typeof en> = {
  needsScripts: "Esta página necesita JavaScript.",
  van: "Furgoneta {number, number}",
  load: "{load, number} de {capacity, plural, one {# bici} other {# bicis}}",
  "task.load": "Carga {count, plural, one {# bici} other {# bicis}}",
  "task.leave": "Deja {count, plural, one {# bici} other {# bicis}}",

  "reason.found":
    "Cuando llegues {count, plural, =0 {no debería quedar ninguna bici} one {debería haber # bici, más o menos} other {debería haber unas # bicis}}.",
  "reason.load.spares":
    "Así evitas que {count, plural, one {más o menos # usuario se quede} other {unos # usuarios se queden}} sin anclaje libre.",
  "reason.leave.spares":
    "Así evitas que {count, plural, one {más o menos # usuario se quede} other {unos # usuarios se queden}} sin bici.",
  "reason.load.helps": "Así es menos probable que alguien se quede sin anclaje libre.",
  "reason.leave.helps": "Así es menos probable que alguien se quede sin bici.",
  "reason.load.prepares": "Estas bicis hacen más falta en las próximas paradas.",
  "reason.leave.prepares": "Así haces sitio en la furgoneta para las próximas paradas.",

  "pause.no_stock":
    "No hay lecturas de disponibilidad con las que planificar. Los viajes no bastan para saber qué encontraría una furgoneta.",
  "pause.stale_stock":
    "Todas las lecturas son antiguas, así que no se planifican más paradas hasta que lleguen otras nuevas.",
  "pause.off_shift": "El próximo turno empieza a las {time}. Sus primeras paradas aún pueden cambiar.",
  "pause.trouble": "Las furgonetas no tienen plan. Detalle técnico: {cause}",
  someLeftOut: "Algunas estaciones quedan fuera del plan. Detalle técnico: {cause}",

  "list.title": "Furgonetas",
  "list.guessing": "aún aprendiendo la demanda",
  "list.nextStops": "próximas paradas",
  "list.onItsWay": "en camino",
  "list.idle": "sin paradas",
  "list.link": "Conductor",
  "list.linkLabel": "Página del conductor de la furgoneta {number, number}",

  choose: "Elige tu furgoneta",
  noSuchVan: "Esa furgoneta no existe.",
  chooseYours: "Elige la tuya.",
  lost: "El servidor no responde. Reintentando…",
  simulated: "Datos simulados.",
  replay: "Esto es una reproducción: sus lecturas no reflejan lo que hacen las furgonetas.",
  idle: "Ahora mismo ninguna parada compensa el desplazamiento.",
  planning: "Planificando tu próxima parada…",
  "stop.next": "Próxima parada",
  "stop.inDoubt": "Esta estación ha cerrado, no admite devoluciones o ha dejado de informar. Puedes saltártela.",
  "stop.navigate": "Cómo llegar",
  "stop.loaded": "Bicis cargadas",
  "stop.left": "Bicis descargadas",
  "stop.skip": "Saltar",
  "stop.done": "Hecho",
  "later.title": "Paradas siguientes",
  "later.note": "Paradas siguientes, que pueden cambiar",
  "count.title": "Corregir la carga de la furgoneta",
  "count.label": "Bicis en la furgoneta",
  "count.save": "Guardar",
  "count.fewer": "Una menos",
  "count.more": "Una más",
  "token.label": "Introduce la clave de las furgonetas. Este teléfono la recordará.",
  "token.continue": "Continuar",

  "refusal.noAnswer": "No ha llegado respuesta. Inténtalo de nuevo: no se contará dos veces.",
  "refusal.token": "Esa clave no es válida.",
  "refusal.load": "Eso no cuadra con la carga de la furgoneta. Corrige antes la carga.",
  "refusal.otherStop": "Esa ya no es la parada de esta furgoneta, así que no se ha cambiado nada.",
  "refusal.notBegun": "Aún no han llegado datos. Inténtalo de nuevo en un momento.",
  "refusal.other": "El servidor no lo ha aceptado. Detalle técnico: {cause}",
};
