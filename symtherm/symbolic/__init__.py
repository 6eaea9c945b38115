"""From a network to formulas.
The heat balance is assembled here, once; every closed form and every number starts from that.
"""

from symtherm.symbolic.assembly import assemble, is_linear, linear, nonlinearity, slopes
from symtherm.symbolic.constants import constants_of
from symtherm.symbolic.element_checks import barely_there, check_elements, faults
from symtherm.symbolic.given_and_sought import Floating, NoPath, floating, ill_posed, no_path, partition
from symtherm.symbolic.lambdified import Function, Vector
from symtherm.symbolic.linearization import tangent
