"""Countries by their ISO 3166 codes and their names."""

from __future__ import annotations

import difflib
import re
from functools import lru_cache

from ..support import EnigmaError, as_text, key_of, label, quoted

NAMES = {
    entry[:2]: entry[3:]
    for entry in (
        "AD Andorra, AE United Arab Emirates, AF Afghanistan, AG Antigua and Barbuda, AI Anguilla, AL Albania, "
        "AM Armenia, AO Angola, AQ Antarctica, AR Argentina, AS American Samoa, AT Austria, AU Australia, AW Aruba, "
        "AX Åland Islands, AZ Azerbaijan, BA Bosnia and Herzegovina, BB Barbados, BD Bangladesh, BE Belgium, "
        "BF Burkina Faso, BG Bulgaria, BH Bahrain, BI Burundi, BJ Benin, BL Saint Barthelemy, BM Bermuda, BN Brunei, "
        "BO Bolivia, BQ Caribbean Netherlands, BR Brazil, BS Bahamas, BT Bhutan, BV Bouvet Island, BW Botswana, "
        "BY Belarus, BZ Belize, CA Canada, CC Cocos Islands, CD DR Congo, CF Central African Rep., CG Congo, "
        "CH Switzerland, CI Ivory Coast, CK Cook Islands, CL Chile, CM Cameroon, CN China, CO Colombia, "
        "CR Costa Rica, CU Cuba, CV Cape Verde, CW Curaçao, CX Christmas Island, CY Cyprus, CZ Czechia, DE Germany, "
        "DJ Djibouti, DK Denmark, DM Dominica, DO Dominican Republic, DZ Algeria, EC Ecuador, EE Estonia, EG Egypt, "
        "EH Western Sahara, ER Eritrea, ES Spain, ET Ethiopia, FI Finland, FJ Fiji, FK Falkland Islands, "
        "FM Micronesia, FO Faroe Islands, FR France, GA Gabon, GB United Kingdom, GD Grenada, GE Georgia, "
        "GF French Guiana, GG Guernsey, GH Ghana, GI Gibraltar, GL Greenland, GM Gambia, GN Guinea, GP Guadeloupe, "
        "GQ Equatorial Guinea, GR Greece, GS South Georgia, GT Guatemala, GU Guam, GW Guinea-Bissau, GY Guyana, "
        "HK Hong Kong, HM Heard Island, HN Honduras, HR Croatia, HT Haiti, HU Hungary, ID Indonesia, IE Ireland, "
        "IL Israel, IM Isle of Man, IN India, IO British Indian Ocean Territory, IQ Iraq, IR Iran, IS Iceland, "
        "IT Italy, JE Jersey, JM Jamaica, JO Jordan, JP Japan, KE Kenya, KG Kyrgyzstan, KH Cambodia, KI Kiribati, "
        "KM Comoros, KN Saint Kitts and Nevis, KP North Korea, KR South Korea, KW Kuwait, KY Cayman Islands, "
        "KZ Kazakhstan, LA Laos, LB Lebanon, LC Saint Lucia, LI Liechtenstein, LK Sri Lanka, LR Liberia, LS Lesotho, "
        "LT Lithuania, LU Luxembourg, LV Latvia, LY Libya, MA Morocco, MC Monaco, MD Moldova, ME Montenegro, "
        "MF Saint Martin, MG Madagascar, MH Marshall Islands, MK North Macedonia, ML Mali, MM Myanmar, MN Mongolia, "
        "MO Macau, MP Northern Mariana Islands, MQ Martinique, MR Mauritania, MS Montserrat, MT Malta, MU Mauritius, "
        "MV Maldives, MW Malawi, MX Mexico, MY Malaysia, MZ Mozambique, NA Namibia, NC New Caledonia, NE Niger, "
        "NF Norfolk Island, NG Nigeria, NI Nicaragua, NL Netherlands, NO Norway, NP Nepal, NR Nauru, NU Niue, "
        "NZ New Zealand, OM Oman, PA Panama, PE Peru, PF French Polynesia, PG Papua New Guinea, PH Philippines, "
        "PK Pakistan, PL Poland, PM Saint Pierre and Miquelon, PN Pitcairn, PR Puerto Rico, PS Palestine, "
        "PT Portugal, PW Palau, PY Paraguay, QA Qatar, RE Réunion, RO Romania, RS Serbia, RU Russia, RW Rwanda, "
        "SA Saudi Arabia, SB Solomon Islands, SC Seychelles, SD Sudan, SE Sweden, SG Singapore, SH Saint Helena, "
        "SI Slovenia, SJ Svalbard and Jan Mayen, SK Slovakia, SL Sierra Leone, SM San Marino, SN Senegal, SO Somalia,"
        " SR Suriname, SS South Sudan, ST Sao Tome and Principe, SV El Salvador, SX Sint Maarten, SY Syria, "
        "SZ Eswatini, TC Turks and Caicos Islands, TD Chad, TF French Southern Territories, TG Togo, TH Thailand, "
        "TJ Tajikistan, TK Tokelau, TL East Timor, TM Turkmenistan, TN Tunisia, TO Tonga, TR Turkey, "
        "TT Trinidad and Tobago, TV Tuvalu, TW Taiwan, TZ Tanzania, UA Ukraine, UG Uganda, "
        "UM US Minor Outlying Islands, US United States, UY Uruguay, UZ Uzbekistan, VA Vatican City, "
        "VC Saint Vincent, VE Venezuela, VG British Virgin Islands, VI US Virgin Islands, VN Vietnam, VU Vanuatu, "
        "WF Wallis and Futuna, WS Samoa, XK Kosovo, YE Yemen, YT Mayotte, ZA South Africa, ZM Zambia, ZW Zimbabwe"
    ).split(", ")
}
_OTHER_NAMES = {
    "GB": "UK, GBR, Britain, Great Britain, England, Scotland, Wales, Northern Ireland",
    "US": "USA, United States of America",
    "DE": "DEU, GER, Deutschland",
    "AT": "AUT, Österreich",
    "CH": "CHE, Schweiz, Suisse",
    "CZ": "CZE, Czech Republic",
    "ES": "ESP, España",
    "FR": "FRA",
    "IT": "ITA, Italia",
    "NL": "NLD, Nederland, Holland",
    "ZA": "ZAF, RSA, Suid-Afrika",
}
_CODES = {
    **{key_of(name): code for code, names in _OTHER_NAMES.items() for name in names.split(", ")},
    **{key_of(word): code for code, name in NAMES.items() for word in (code, name)},
}


@lru_cache(maxsize=1024)
def code_of(value: object) -> str | None:
    return _CODES.get(key_of(as_text(value)))


def parse_countries(text: str) -> tuple[str, ...]:
    """Codes or names, such as "DE, AT" or "Germany; Austria"."""
    codes = []
    for part in filter(str.strip, re.split(r"[,;/+]", text)):
        for word in [part] if code_of(part) else part.split():
            code = code_of(word)
            if code is None:
                near = difflib.get_close_matches(key_of(part)[:60], _CODES, 1, 0.75)
                guess = f" Did you mean {NAMES[_CODES[near[0]]]}?" if near else ""
                raise EnigmaError(
                    f"{label('COUNTRIES')} has {quoted(part.strip())}, which is no country.{guess} Give two-letter "
                    'codes or English names, such as "DE, AT".'
                )
            codes.append(code)
    return tuple(dict.fromkeys(codes))
