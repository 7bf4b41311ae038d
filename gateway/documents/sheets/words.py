"""What people call each column, in English, German and French, and as the portal does."""

# Without accents, and with _ between words. A word may stand for several fields: a reader takes
# the first that it knows.
_CALLED = {
    "offered": "offer offered_capacity capacity mw volume quantity angebot angeboten menge "
    "kapazitat angebotene_kapazitat offre capacite capacite_offerte quantite",
    "mw": "volume quantity qty power capacity energy nomination nominated schedule bid_volume "
    "bid_quantity requested requested_capacity menge leistung volumen kapazitat energie "
    "gebotsmenge nominierung fahrplan quantite puissance capacite programme ntc",
    "price": "bid_price preis gebotspreis prix prix_offert prix_de_l_offre",
    "hour": "h hr hours hour_no hour_number delivery_hour stunde std lieferstunde heure",
    "quarter": "quarter_hour qh viertelstunde quart_d_heure",
    "position": "pos half_hour halbe_stunde demi_heure",
    "from": "start time timestamp time_stamp datetime date_time date_and_time start_time begin "
    "interval time_interval interval_start delivery_start hour_beginning valid_from mtu von ab "
    "beginn zeit uhrzeit zeitstempel zeitpunkt startzeit intervall datum_uhrzeit datum_zeit "
    "datum_und_uhrzeit zeit_von lieferbeginn de debut horodatage horodate horaire creneau "
    "date_heure date_et_heure heure_de_debut date_de_debut",
    "to": "end until end_time interval_end delivery_end hour_ending valid_to bis ende endzeit "
    "zeit_bis lieferende a fin heure_de_fin date_de_fin",
    "period": "day date month delivery delivery_day delivery_date delivery_period tag datum monat "
    "liefertag lieferdatum zeitraum lieferzeitraum periode lieferperiode jour mois livraison "
    "jour_de_livraison date_de_livraison periode_de_livraison",
    "participant": "bidder trader party company teilnehmer bieter handler firma soumissionnaire "
    "societe acteur",
    "sender": "participant absender teilnehmer expediteur emetteur",
    "receiver": "recipient empfanger destinataire",
    "auction": "auction_id auktion auktions_id enchere",
    "direction": "richtung sens",
    "series": "bid bid_id series_id gebot gebots_id serie zeitreihe offre",
    "document": "id document_id dokument",
    "id": "auction auction_id auktion enchere",
    "unit": "einheit unite",
    "price_unit": "preiseinheit unite_de_prix",
    "all_or_nothing": "indivisible alles_oder_nichts unteilbar tout_ou_rien",
    "divisible": "teilbar",
    "block": "block_bid blockgebot bloc",
    "group": "gruppe groupe",
    "opens": "open opening bidding_opens gate_opening offnet offnung eroffnung gebotsbeginn "
    "ouverture",
    "closes": "close closing bidding_closes gate_closure schliesst schluss schliessung "
    "gebotsschluss cloture fermeture",
    "results": "result ergebnis ergebnisse resultat resultats",
    "contest_until": "einspruch_bis contestation",
    "product": "produkt produit",
    "maintenance": "wartung",
    "reserve_price": "mindestpreis prix_de_reserve",
    "eic": "eic_code code_eic",
    "name": "company company_name party firma firmenname unternehmen nom societe raison_sociale",
    "admitted": "zugelassen admis",
    "guarantee": "bank_guarantee garantie bankgarantie garantie_bancaire",
    "email": "e_mail mail email_address e_mail_address e_mail_adresse courriel adresse_e_mail",
    "channel": "kanal canal",
    "dialect": "dialekt dialecte",
}
CALLED = {field: frozenset(words.split()) for field, words in _CALLED.items()}

# The fields that hold MW, money, or days and times
POWERS = ("mw", "offered")
AMOUNTS = ("price", "reserve_price", "guarantee")
TIMES = ("period", "from", "to", "hour", "opens", "closes", "results", "contest_until")
