import type { Translation } from "../translator.ts";
import type { en } from "./en.ts";

const WHY =
  "{reason, select, empty {está vacío} noData {no contiene viajes ni lecturas de estaciones} unopened {no se puede abrir} archive {es un tipo de archivo comprimido que no se lee ({detail}): descomprímelo antes} spreadsheet {es una hoja de cálculo: guárdala como CSV} other {no se ha podido leer (detalle, en inglés: «{detail}»)}}";

export const es: Translation<typeof en> = {
  label:
    "{code, select, INCOMPLETE {Resultados incompletos.} SKIPPED_FILE {No se ha leído un archivo.} OVERLAP {Hay viajes contados dos veces.} MISSING_DAYS {Faltan días.} NO_DISTRICT {Se han excluido viajes.} BAD_ENCODING {Algunos nombres están dañados.} UNCORRECTED {Algunas cifras siguen definiciones anteriores.} REJECTED_ROWS {Se han rechazado filas.} other {Aviso.}}",
  why: WHY,
  "INCOMPLETE.cut":
    "{file} está cortado{line, select, none {} other { en la línea {line}}}, y falta el resto. Consigue una copia entera.{isInferred, select, true { Si está entero, añade un salto de línea al final.} other {}}",
  "INCOMPLETE.unread": `En los resultados falta {file}, porque ${WHY}. Pon en su lugar una copia legible, o exclúyelo con --skip "{file}".`,
  "SKIPPED_FILE.why": `Se ha omitido {file}, que ${WHY}.`,
  "MISSING_DAYS.trips":
    "Entre el primer día de los datos y el último faltan los viajes de {count, plural, one {# día} other {# días}}: {dates}. No entran en los totales ni en las medias diarias. Comprueba si falta algún archivo.",
  "MISSING_DAYS.stock":
    "Entre el primer día de los datos y el último faltan las lecturas de {count, plural, one {# día} other {# días}}: {dates}. Se desconocen las incidencias de ese tiempo. Comprueba si falta algún archivo.",
  "NO_DISTRICT.trips":
    "--district ha excluido {count, plural, one {# viaje} other {# viajes}} de distrito desconocido.",
  "NO_DISTRICT.unlisted":
    "El catálogo no indica el distrito de {count, plural, one {# estación} other {# estaciones}} (id {ids}{more, select, true { y otros} other {}}); añade una lista más completa con --stations.",
  "NO_DISTRICT.noOrigin":
    "Los datos no indican la estación de origen de {count, plural, one {# viaje} other {# viajes}}.",
  "BAD_ENCODING.stations":
    "{count, plural, one {El nombre o el distrito de la estación {id} tiene un carácter ilegible} other {Los nombres o distritos de # estaciones, como la {id}, tienen caracteres ilegibles}}. Si un archivo tiene otra codificación, indícala con --encoding.",
  "UNCORRECTED.district":
    "Cuando empezó este recuento, --district conservaba solo los viajes que salen del distrito, así que a sus déficits y alertas les faltan las llegadas desde fuera.",
  "UNCORRECTED.durations":
    "En los viajes que contó una versión anterior, las duraciones inverosímiles siguen en las duraciones medias de las fechas, de las rutas y de tus tablas.",
  "UNCORRECTED.ages":
    "En los viajes que contó o filtró una versión anterior, el personal conserva el rango de edad que le daban los archivos.",
  "UNCORRECTED.spill":
    "En los viajes que contó una versión anterior, los de fechas que no cuentan como día siguen en las medias diarias de estaciones, franjas y horas.",
  "UNCORRECTED.days":
    "Una versión anterior no guardó las fechas de los viajes que excluyó, así que pueden faltar días y las medias diarias pueden ser demasiado altas.",
  "UNCORRECTED.users":
    "Una versión anterior no guardó si los viajes que excluyó tenían código de usuario, así que las medias de usuarios pueden ser demasiado altas.",
  "UNCORRECTED.pipeline":
    'Para corregirlo, vuelve a contar los movimientos con "bicistream process --name NEW --input NAME" y tus filtros.',
  "UNCORRECTED.history": "Para corregirlo, vuelve a seguir con watch los archivos de estos viajes, con otro --out.",
  "REJECTED_ROWS.count":
    "{count, plural, one {No se ha podido leer # fila, y ninguna cifra la incluye.} other {No se han podido leer # filas, y ninguna cifra las incluye.}} El motivo está en rejected.jsonl.",
  more: "Esta lista omite {count, plural, one {# aviso más} other {# avisos más}} con el código {code}.",
};
