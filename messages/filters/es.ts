import type { Translation } from "../translator.ts";
import type { en } from "./en.ts";

export const es: Translation<typeof en> = {
  filteredBy: "Filtrado por",
  tripsFilteredBy: "Viajes filtrados por",
  stockIsWhole: "Esto no afecta a las lecturas de disponibilidad.",
  district: "distrito: {names}",
  area: "área: id de estación {ids}",
  withIds: "{names} e id de estación {ids}",
  userTypes: "tipo de usuario: {names}",
  ages: "edad: {names}",
  origins: "id de la estación de origen: {ids}",
  originDistrict: "distrito de origen: {names}",
  none: "ninguno",
  season: "época del año: {season, select, spring {primavera} summer {verano} autumn {otoño} other {invierno}}",
  from: "desde el {date}",
  to: "hasta el {date}",
  maxStation: "ningún id de estación mayor que {id}",
  shortest: "duración mínima de {seconds, number} s",
  longest: "duración máxima de {seconds, number} s",
  amongIds: "entre los viajes que salen de las estaciones con id {ids}",
  amongDistricts: "entre los viajes que salen de las estaciones de {names}",
};
