import type { Translation } from "../translator.ts";
import type { en } from "./en.ts";

export const es: Translation<typeof en> = {
  opened: "{system}: {opened, plural, one {# alerta nueva} other {# alertas nuevas}}",
  ended: "{system}: {ended, plural, one {# alerta finalizada} other {# alertas finalizadas}}",
  openedAndEnded:
    "{system}: {opened, plural, one {# alerta nueva} other {# alertas nuevas}} y {ended, plural, one {# finalizada} other {# finalizadas}}",
  among: "Las pérdidas y ganancias se calculan {among}.",
  more: "… y {count, number} más.",

  "condition.empty": "vacía",
  "condition.full": "llena",
  "condition.closed": "cerrada",
  "condition.no_returns": "sin admitir devoluciones",
  "condition.low": "con pocas bicis",
  "condition.crowded": "con pocos anclajes libres",
  "condition.deficit": "perdiendo bicis",
  "condition.surplus": "acumulando bicis",

  open: "{name} está {condition} desde {since}.",
  cleared: "{name} estuvo {condition} durante {length}. La alerta ha finalizado.",
  lapsed: "{name} seguía {condition} al terminar el día.",
  withdrawn: "Datos posteriores anulan la alerta de que {name} estaba {condition}.",
  recovered: "{name} estaba {condition} y se ha recuperado.",
  feedDown: "La fuente de datos falla desde {since}. Detalle técnico: {reason}",
  feedBack: "La fuente de datos vuelve a funcionar, tras {length}.",
  today: "las {time}",
  earlier: "las {time} del {date}",
  underAMinute: "menos de un minuto",
};
