"""The sentences of a handout in English, German and Dutch. Mathematics stands between dollars; @1 is a gap."""

LANGUAGES = ("en", "de", "nl")

PHRASES: dict[str, tuple[str, str, str]] = {
    "untitled": ("Thermal network", "Thermisches Netzwerk", "Thermisch netwerk"),
    "worksheet": ("worksheet", "Arbeitsblatt", "werkblad"),
    "variant": ("variant", "Variante", "variant"),
    "diagram": ("The network", "Das Netzwerk", "Het netwerk"),
    "symbols": ("Symbols", "Formelzeichen", "Symbolen"),
    "balance": ("Heat balances", "Wärmebilanzen", "Warmtebalansen"),
    "matrices": ("Matrix form", "Matrixform", "Matrixvorm"),
    "elimination": ("Massless nodes", "Masselose Knoten", "Massaloze knopen"),
    "partition": ("Given and sought", "Gegeben und gesucht", "Gegeven en gevraagd"),
    "stationary": ("Stationary solution", "Stationäre Lösung", "Stationaire oplossing"),
    "state_space": ("State space", "Zustandsraum", "Toestandsruimte"),
    "eigen": ("Time constants", "Zeitkonstanten", "Tijdconstanten"),
    "transfer": ("Transfer function", "Übertragungsfunktion", "Overdrachtsfunctie"),
    "numbers": ("With numbers", "Mit Zahlen", "Met getallen"),
    "header": ("Symbol|Meaning|Value|Unit", "Zeichen|Bedeutung|Wert|Einheit", "Symbool|Betekenis|Waarde|Eenheid"),
    "is node": ("temperature of a mass", "Temperatur einer Masse", "temperatuur van een massa"),
    "is massless": ("temperature, massless", "Temperatur, masselos", "temperatuur, massaloos"),
    "is boundary": ("boundary temperature", "Randtemperatur", "randtemperatuur"),
    "is input": ("input", "Eingangsgröße", "ingangsgrootheid"),
    "is rate": ("heat capacity rate", "Wärmekapazitätsstrom", "warmtecapaciteitsstroom"),
    "is parameter": ("parameter", "Parameter", "parameter"),
    "is W": ("heat flow", "Wärmestrom", "warmtestroom"),
    "is W/K": ("conductance", "Leitwert", "warmtegeleiding"),
    "is K/W": ("resistance", "Widerstand", "warmteweerstand"),
    "is J/K": ("heat capacity", "Wärmekapazität", "warmtecapaciteit"),
    "to diagram": (
        "Each node has one temperature, and a ring marks one that is prescribed. Heat passes through the boxes and "
        "is stored in the capacitors.",
        "Jeder Knoten hat eine Temperatur; ein Ring kennzeichnet eine vorgegebene. Wärme fließt durch die Kästchen "
        "und wird in den Kondensatoren gespeichert.",
        "Elke knoop heeft één temperatuur; een ring duidt een opgelegde aan. Warmte stroomt door de blokjes en wordt "
        "in de condensatoren opgeslagen.",
    ),
    "to air": (
        "Air or water follows the dashed arrows.",
        "Luft oder Wasser folgt den gestrichelten Pfeilen.",
        "Lucht of water volgt de gestreepte pijlen.",
    ),
    "to symbols": (
        "These quantities describe the network.",
        "Diese Größen beschreiben das Netzwerk.",
        "Deze grootheden beschrijven het netwerk.",
    ),
    "to abbreviations": (
        "Some of them stand for longer formulas.",
        "Einige davon stehen für längere Formeln.",
        "Sommige daarvan staan voor langere formules.",
    ),
    "long formula": (
        "$@1$ is a formula of $@2$ that is too long to print.",
        "$@1$ ist eine Formel in $@2$, die zum Abdrucken zu lang ist.",
        "$@1$ is een formule in $@2$ die te lang is om af te drukken.",
    ),
    "to balance": (
        "What a node stores is the sum of the heat that flows into it.",
        "Was ein Knoten speichert, ist die Summe der Wärme, die ihm zufließt.",
        "Wat een knoop opslaat, is de som van de warmte die naar hem toe stroomt.",
    ),
    "to strelow": (
        "Together the balances read $@1$. The incidence matrix $\\mathbf{K}$ has $-1$ where a link leaves a node and "
        "$+1$ where it enters. A boundary has an infinite capacity.",
        "Zusammen lauten die Bilanzen $@1$. Die Kopplungsmatrix $\\mathbf{K}$ hat $-1$, wo eine Verbindung einen "
        "Knoten verlässt, und $+1$, wo sie eintritt. Ein Randknoten hat eine unendliche Kapazität.",
        "Samen luiden de balansen $@1$. De incidentiematrix $\\mathbf{K}$ heeft $-1$ waar een verbinding een knoop "
        "verlaat en $+1$ waar zij aankomt. Een randknoop heeft een oneindige capaciteit.",
    ),
    "to ghiaus": (
        "Together the balances read $@1$. The incidence matrix $\\mathbf{A}$ has a row for each branch, and "
        "$\\mathbf{b}$ holds the boundary temperatures.",
        "Zusammen lauten die Bilanzen $@1$. Die Inzidenzmatrix $\\mathbf{A}$ hat eine Zeile je Zweig, und "
        "$\\mathbf{b}$ enthält die Randtemperaturen.",
        "Samen luiden de balansen $@1$. De incidentiematrix $\\mathbf{A}$ heeft een rij per tak, en $\\mathbf{b}$ "
        "bevat de randtemperaturen.",
    ),
    "to linden": (
        "Together the balances read $@1$, with the mass matrix $\\mathbf{M}$, the stiffness matrix $\\mathbf{S}$ and "
        "the load $\\mathbf{Q}$.",
        "Zusammen lauten die Bilanzen $@1$, mit der Massenmatrix $\\mathbf{M}$, der Steifigkeitsmatrix $\\mathbf{S}$ "
        "und der Last $\\mathbf{Q}$.",
        "Samen luiden de balansen $@1$, met de massamatrix $\\mathbf{M}$, de stijfheidsmatrix $\\mathbf{S}$ en de "
        "belasting $\\mathbf{Q}$.",
    ),
    "to entries": (
        "A large matrix is given by its entries that are not zero.",
        "Von einer großen Matrix stehen nur die Einträge da, die nicht null sind.",
        "Van een grote matrix staan alleen de elementen vermeld die niet nul zijn.",
    ),
    "to elimination": (
        "A massless node stores nothing, so its balance gives its temperature at once.",
        "Ein masseloser Knoten speichert nichts; seine Bilanz liefert daher sofort seine Temperatur.",
        "Een massaloze knoop slaat niets op, dus zijn balans geeft meteen zijn temperatuur.",
    ),
    "to groups": (
        "The index $s$ marks conductances in series, and $p$ those in parallel.",
        "Der Index $s$ steht für Leitwerte in Reihe, $p$ für parallele.",
        "De index $s$ staat voor geleidingen in serie, $p$ voor parallelle.",
    ),
    "to partition": (
        "In the stationary state nothing is stored. Sorting each balance into the sought quantities $\\mathbf{z}_u$ "
        "and the given ones $\\mathbf{z}_g$ leaves $@1$.",
        "Im stationären Zustand wird nichts gespeichert. Ordnet man jede Bilanz nach den gesuchten Größen "
        "$\\mathbf{z}_u$ und den gegebenen $\\mathbf{z}_g$, so bleibt $@1$.",
        "In de stationaire toestand wordt niets opgeslagen. Ordenen van elke balans naar de gevraagde grootheden "
        "$\\mathbf{z}_u$ en de gegeven $\\mathbf{z}_g$ levert $@1$.",
    ),
    "to stationary": (
        "Taking out one node after another solves the stationary balances.",
        "Eliminiert man einen Knoten nach dem anderen, so sind die stationären Bilanzen gelöst.",
        "Door de knopen één voor één te elimineren lossen we de stationaire balansen op.",
    ),
    "to state_space": (
        "Dividing the balance of each mass by its capacity gives $@1$, with the states $\\mathbf{x}$ and the inputs "
        "$\\mathbf{u}$.",
        "Teilt man die Bilanz jeder Masse durch ihre Kapazität, so folgt $@1$ mit den Zuständen $\\mathbf{x}$ und den "
        "Eingangsgrößen $\\mathbf{u}$.",
        "Delen van de balans van elke massa door haar capaciteit geeft $@1$, met de toestanden $\\mathbf{x}$ en de "
        "ingangen $\\mathbf{u}$.",
    ),
    "to eigen": (
        "Left alone, the network moves in modes that each decay as $e^{-t/\\tau}$. They follow from the eigenvalues "
        "$\\lambda = -1/\\tau$ of $@1$, and their shapes $\\varphi$ are its eigenvectors.",
        "Sich selbst überlassen, bewegt sich das Netzwerk in Moden, die jeweils mit $e^{-t/\\tau}$ abklingen. Sie "
        "folgen aus den Eigenwerten $\\lambda = -1/\\tau$ von $@1$; ihre Formen $\\varphi$ sind die Eigenvektoren.",
        "Aan zichzelf overgelaten beweegt het netwerk in modi die elk als $e^{-t/\\tau}$ uitdoven. Ze volgen uit de "
        "eigenwaarden $\\lambda = -1/\\tau$ van $@1$; hun vormen $\\varphi$ zijn de eigenvectoren.",
    ),
    "no eigen": (
        "More than two masses act on each other, so the time constants are the roots of a polynomial that has no "
        "useful closed form. They are found numerically.",
        "Mehr als zwei Massen wirken aufeinander. Die Zeitkonstanten sind daher Wurzeln eines Polynoms ohne "
        "brauchbare geschlossene Form und werden numerisch bestimmt.",
        "Meer dan twee massa's beïnvloeden elkaar. De tijdconstanten zijn dus wortels van een polynoom zonder "
        "bruikbare gesloten vorm en worden numeriek bepaald.",
    ),
    "to transfer": (
        "In the Laplace domain a capacity $C$ acts as a conductance $@3\\,C$. Taking out the nodes again gives the "
        "ratio of $@2$ to $@1$.",
        "Im Laplace-Bereich wirkt eine Kapazität $C$ wie ein Leitwert $@3\\,C$. Eliminiert man die Knoten erneut, so "
        "erhält man das Verhältnis von $@2$ zu $@1$.",
        "In het Laplace-domein werkt een capaciteit $C$ als een geleiding $@3\\,C$. Opnieuw elimineren van de knopen "
        "geeft de verhouding van $@2$ tot $@1$.",
    ),
    "too large": (
        "This closed form is too large to be of use on paper.",
        "Diese geschlossene Form ist zu groß, um auf Papier zu nützen.",
        "Deze gesloten vorm is te groot om op papier van nut te zijn.",
    ),
    "no stationary": (
        "A part of the network has no path to a given temperature, so there is no stationary state.",
        "Ein Teil des Netzwerks hat keinen Weg zu einer gegebenen Temperatur; einen stationären Zustand gibt es nicht.",
        "Een deel van het netwerk heeft geen pad naar een gegeven temperatuur, dus er is geen stationaire toestand.",
    ),
    "to numbers": (
        "With the values put in, in SI units and °C, the stationary state is",
        "Mit den Zahlenwerten, in SI-Einheiten und °C, lautet der stationäre Zustand",
        "Met de waarden ingevuld, in SI-eenheden en °C, is de stationaire toestand",
    ),
    "to times": (
        "The time constants, slowest first, are",
        "Die Zeitkonstanten sind, die langsamste zuerst,",
        "De tijdconstanten zijn, de traagste eerst,",
    ),
    "to swing": (
        "If $@1$ swings daily by one unit, $@2$ follows with the amplitude $|H|$ and the lag $\\Delta t$.",
        "Schwingt $@1$ täglich um eine Einheit, so folgt $@2$ mit der Amplitude $|H|$ und der Verzögerung $\\Delta t$.",
        "Schommelt $@1$ dagelijks met één eenheid, dan volgt $@2$ met amplitude $|H|$ en vertraging $\\Delta t$.",
    ),
    "no numbers": (
        "No numbers follow, since $@1$ has no value.",
        "Zahlen folgen nicht, da $@1$ keinen Wert hat.",
        "Er volgen geen getallen, want $@1$ heeft geen waarde.",
    ),
}
