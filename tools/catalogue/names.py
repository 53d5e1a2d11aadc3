"""Folds options and other names of a keyword into one layout."""

import re
from collections import defaultdict

from declared import Declared
from layout import Card, Field, Layout

# Names in the package that are no keywords of the solver.
NOT_KEYWORDS = re.compile(
    r".*_FORMAT2|KEYWORD_KEYWORD_.*|NODE_NODES|MAT_000|MAT_041_050|MAT_083_[12]"
    r"|MAT_MA_MODIFIED.*|CONTACT_AUTOMATIC_SINGLE|CONTACT_TIED_SHELL_EDGE_TO"
    r"|CONTROL_REFERENCE_CONFIGURAION|CONSTRAINED_NODAL_RIGIDBODY|DEFINE_TRANSFORM"
    r"|ELEMENT_BEAM_.*SCALAR|INTERFACE_SPRINGBACK|INTERFACE_SPRINGBACK_EXCLUDE_THICKNESS"
)

MISSPELT = {
    "CONFIGURAION": "CONFIGURATION",
    "CONSTRANINED": "CONSTRAINED",
    "CONTROL_CR_MPP": "CONTROL_MPP",
    "FINIAL": "FINAL",
    "INPUTE": "INPUT",
    "PLASTICTIY": "PLASTICITY",
    "SHAP_ENEXT": "SHAPE_NEXT",
    "VARIATON": "VARIATION",
}

# Options that leave the cards as they are.
PLAIN_OPTIONS = ("COLLECT", "STOCHASTIC", "LOG_LOG_INTERPOLATION", "LOG_INTERPOLATION")
PLAIN_OPTIONS_OF_CONTROL = ("DYN", "SPR")

NUMBERED = re.compile(r"(MAT|EOS)_(\d{3}|[STB]\d\d|ALE_\d\d|SPH_\d\d)")

# Most numbers have the cards of just one named material. These do not, or share
# them with an option of the material that they stand for.
MATERIAL_NUMBERS = """
007 BLATZ-KO_RUBBER  021 ORTHOTROPIC_THERMAL  031 FRAZER_NASH_RUBBER_MODEL
038 BLATZ-KO_FOAM  059_SOLID COMPOSITE_FAILURE_SOLID_MODEL
059_SPH COMPOSITE_FAILURE_SPH_MODEL  061 KELVIN-MAXWELL_VISCOELASTIC
072 CONCRETE_DAMAGE  074 ELASTIC_SPRING_DISCRETE_BEAM  080 RAMBERG-OSGOOD
081 PLASTICITY_WITH_DAMAGE  082 PLASTICITY_WITH_DAMAGE_ORTHO  084 WINFRITH_CONCRETE
093 ELASTIC_6DOF_SPRING_DISCRETE_BEAM  094 INELASTIC_SPRING_DISCRETE_BEAM
095 INELASTIC_6DOF_SPRING_DISCRETE_BEAM  100_DA SPOTWELD_DAIMLERCHRYSLER
122 HILL_3R  125 KINEMATIC_HARDENING_TRANSVERSELY_ANISOTROPIC  135 WTM_STM
136 VEGTER  140 VACUUM  142 TRANSVERSELY_ISOTROPIC_CRUSHABLE_FOAM  143_FIR WOOD_FIR
143_PINE WOOD_PINE  145 SCHWER_MURRAY_CAP_MODEL  148 GAS_MIXTURE  153 DAMAGE_3
159 CSCM  164 BRAIN_LINEAR_VISCOELASTIC  172 CONCRETE_EC2  175 VISCOELASTIC_THERMAL
183 SIMPLIFIED_RUBBER_WITH_DAMAGE  185 COHESIVE_TH  187 SAMP-1  197 SEISMIC_ISOLATOR
208 BOLT_BEAM  218 MOONEY-RIVLIN_PHASE_CHANGE  220 RIGID_DISCRETE
224 TABULATED_JOHNSON_COOK  224_GYS TABULATED_JOHNSON_COOK_GYS  230 PML_ELASTIC
232 BIOT_HYSTERETIC  233 CAZACU_BARLAT  237 PML_HYSTERETIC
238 PERT_PIECEWISE_LINEAR_PLASTICITY  240 COHESIVE_MIXED_MODE_ELASTOPLASTIC_RATE
240_3MODES COHESIVE_MIXED_MODE_ELASTOPLASTIC_RATE_3MODES
240_FUNCTIONS COHESIVE_MIXED_MODE_ELASTOPLASTIC_RATE_FUNCTIONS
240_FUNCTIONS_3MODES COHESIVE_MIXED_MODE_ELASTOPLASTIC_RATE_FUNCTIONS_3MODES
240_THERMAL COHESIVE_MIXED_MODE_ELASTOPLASTIC_RATE_THERMAL
240_THERMAL_3MODES COHESIVE_MIXED_MODE_ELASTOPLASTIC_RATE_THERMAL_3MODES
244 UHS_STEEL  249 REINFORCED_THERMOPLASTIC  260A STOUGHTON_NON_ASSOCIATED_FLOW
260B MOHR_NON_ASSOCIATED_FLOW  270 CWM  273 CONCRETE_DAMAGE_PLASTIC_MODEL
276 CHRONOLOGICAL_VISCOELASTIC  ALE_01 ALE_VACUUM  ALE_03 ALE_GAS_MIXTURE
SPH_02 SPH_INCOMPRESSIBLE_FLUID  SPH_03 SPH_INCOMPRESSIBLE_STRUCTURE
"""

OTHER_NAMES = {
    "CONTROL_IMPLICIT_STABILISATION": "CONTROL_IMPLICIT_STABILIZATION",
    "MAT_CDPM": "MAT_CONCRETE_DAMAGE_PLASTIC_MODEL",
    "MAT_CORUS_VEGTER": "MAT_VEGTER",
    "MAT_FRAZER-NASH_RUBBER": "MAT_FRAZER_NASH_RUBBER_MODEL",
    "MAT_SCHWER_MURRAY_CAP": "MAT_SCHWER_MURRAY_CAP_MODEL",
}

# These always begin with an ID and a heading. In other keywords the package
# lists that card although only the ID or TITLE option brings it.
ALWAYS_HEADED = re.compile(
    r"ALE_(FAIL|FSI)_SWITCH_MMG|BOUNDARY_COUPLED|DEFINE_(CONTACT_EXCLUSION|FILTER|REGION)"
    r"|INTERFACE_SSI.*"
)
# The same, for a first card that holds just the ID.
LONE_ID = re.compile(r"CONSTRAINED_GENERALIZED_WELD_.*")
HEADING = Card((Field("ID", "i", 10), Field("HEADING", "t", 70)))


def respell(layouts: dict[str, Layout], declared: Declared) -> dict[str, Layout]:
    """Mends misspelt names, and drops false ones and those that are declared."""
    kept = {}
    for name, layout in layouts.items():
        if NOT_KEYWORDS.fullmatch(name):
            continue
        for wrong, right in MISSPELT.items():
            name = name.replace(wrong, right)
        layout.name = name.upper()
        if not declared.covers(layout.name):
            kept[layout.name] = layout
    return kept


def fold_aliases(layouts: dict[str, Layout]) -> None:
    words = MATERIAL_NUMBERS.split()
    pairs = zip(words[::2], words[1::2], strict=True)
    targets = OTHER_NAMES | {f"MAT_{number}": f"MAT_{name}" for number, name in pairs}
    named = defaultdict(list)
    for name, layout in layouts.items():
        if not NUMBERED.match(name):
            named[name[:4], layout.shape()].append(name)
        if "-" in name:
            targets.setdefault(name.replace("-", "_"), name)
        if name.startswith("SET_") and name.endswith("_LIST") and name[:-5] in layouts:
            targets[name] = name[:-5]
    for name, layout in layouts.items():
        alike = named[name[:4], layout.shape()]
        if NUMBERED.match(name) and len(alike) == 1:
            targets.setdefault(name, alike[0])
    for alias, name in targets.items():
        if alias in layouts and name in layouts:
            del layouts[alias]
            unpadded = re.sub(r"^(MAT|EOS)_0+", r"\1_", alias)
            layouts[name].aliases += {alias, unpadded}


def is_heading(card: Card) -> bool:
    return card.shape()[1:] in ((("TITLE", 70),), (("HEADING", 70),))


def fold_options(layouts: dict[str, Layout]) -> None:
    for name, layout in layouts.items():
        first = layout.cards[:1]
        headed = first and is_heading(first[0]) and not ALWAYS_HEADED.fullmatch(name)
        optional = (headed and len(layout.cards) > 1) or LONE_ID.fullmatch(name)
        if optional and not name.endswith(("_ID", "_TITLE")):
            del layout.cards[0]
            layout.before["ID"] = first
            if headed:
                layout.before["TITLE"] = first
        if name.startswith("CONTACT_2D_"):
            layout.before = {"ID": [HEADING], "TITLE": [HEADING]}
    for name in sorted(layouts, key=len, reverse=True):
        control = PLAIN_OPTIONS_OF_CONTROL if name.startswith("CONTROL_") else ()
        for option in ("ID", "TITLE", *PLAIN_OPTIONS, *control):
            base = layouts.get(name.removesuffix("_" + option))
            if base and base.name != name and adopt(base, layouts[name], option):
                del layouts[name]
                break


def adopt(base: Layout, variant: Layout, option: str) -> bool:
    """Makes variant an option of base if it only adds a card at the front."""
    if option in ("ID", "TITLE") and variant.shape()[1:] == base.shape():
        base.before[option] = variant.cards[:1]
    elif option in ("ID", "TITLE") and variant.shape() == base.shape():
        base.before.setdefault(option, [HEADING])
    elif option == "COLLECT" or variant.shape() == base.shape():
        base.plain.append(option)
    else:
        return False
    return True
