import type { Translation } from "../translator.ts";
import type { en } from "./en.ts";

export const es: Translation<typeof en> = {
  station: "Estación {id}",
  unnamedSystem: "Bicicleta compartida",
  unnamedFeed: "una fuente GBFS",
  unknownOwner: "Los archivos no indican de quién son estos datos",
  dataFrom: "Datos de {name}",
  withLicence: "{credit} (licencia: {licence})",
};
