"""The website: public pages and API, the participants' portal, and the operator's desk."""
