import type { Translation } from "../translator.ts";
import type { en } from "./en.ts";

export const es: Translation<typeof en> = {
  feed_never_answered: "La fuente de datos no responde. Detalle técnico: {detail}.",
  feed_down: "La fuente de datos no responde desde las {time} del {date}. Detalle técnico: {detail}.",
  feed_frozen: "La fuente de datos está congelada: sus últimos datos son de las {time} del {date}.",
  feed_silent: "No llega nada de la fuente de datos desde las {time} del {date}. Revisa el proceso «bicistream watch».",
  feed_unreadable: "No se puede leer ninguna estación de la fuente de datos. Detalle técnico: {detail}.",
  file_missing: "{detail} no existe. Se leerá en cuanto exista.",
  trips_unreadable: "No se pueden leer los viajes. Detalle técnico: {detail}",
  date_order_open:
    "Algunos viajes aún no se cuentan, porque sus fechas pueden empezar por el día o por el mes ({detail}). Una fecha posterior puede aclararlo, o inicia «bicistream watch» con --date-order.",
  duration_unit_open:
    "Algunos viajes aún no se cuentan, porque no se sabe la unidad de su duración ({detail}). Un viaje posterior puede aclararlo, o inicia «bicistream watch» con --duration-unit.",
  decimal_mark_open:
    "Algunos viajes aún no se cuentan, porque sus números pueden llevar un separador decimal o de miles ({detail}). Las filas siguientes lo aclararán.",
  replay_stopped:
    "La reproducción de {detail} no está completa y no publica nada desde las {time} del {date}. Vuelve a ejecutarla.",
  no_ticks:
    "No llega ninguna marca de tiempo (tick) desde las {time} del {date}. Los viajes que llegan se cuentan, pero no puede terminar ninguna hora ni ventana. Revisa «bicistream watch» o el productor.",
  processors_stuck:
    "Hay registros esperando a un procesador desde las {time} del {date}. Comprueba que «bicistream process» está en marcha.",
  kafka: "Esperando a Kafka. Detalle técnico: {detail}",
  notices_failing:
    "Los avisos no se entregan desde las {time} del {date}. Se guardan y se vuelven a intentar. Detalle técnico: {detail}.",
  file_blocked: "Otro programa tiene abierto {detail}, así que no está al día. Se escribirá en cuanto se cierre.",
};
