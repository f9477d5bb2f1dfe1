/**
 * The time zones whose cities are south of the equator. A pipeline's zone is fixed, so all its stages agree on this.
 */
const SOUTHERN = [
  /^(?:Australia|Antarctica|Brazil|Chile|America\/Argentina)\/|^NZ/,
  /^America\/(?:Araguaina|Asuncion|Bahia|Belem|Buenos_Aires|Campo_Grande|Catamarca|Cordoba|Coyhaique|Cuiaba)$/,
  /^America\/(?:Eirunepe|Fortaleza|Guayaquil|Jujuy|La_Paz|Lima|Maceio|Manaus|Mendoza|Montevideo|Noronha)$/,
  /^America\/(?:Porto_Velho|Punta_Arenas|Recife|Rio_Branco|Santarem|Santiago|Sao_Paulo)$/,
  /^Africa\/(?:Blantyre|Brazzaville|Bujumbura|Dar_es_Salaam|Gaborone|Harare|Johannesburg|Kigali|Kinshasa)$/,
  /^Africa\/(?:Luanda|Lubumbashi|Lusaka|Maputo|Maseru|Mbabane|Nairobi|Windhoek)$/,
  /^Asia\/(?:Dili|Jakarta|Jayapura|Makassar)$|^Atlantic\/(?:St_Helena|Stanley)$|^Indian\/(?!Maldives)/,
  /^Pacific\/(?:Apia|Auckland|Chatham|Easter|Efate|Fiji|Guadalcanal|Noumea|Port_Moresby|Tahiti|Tongatapu)$/,
];

export const isSouthern = (timeZone: string): boolean => SOUTHERN.some((zones) => zones.test(timeZone));
