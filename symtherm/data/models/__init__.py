"""Networks as files: the TOML model file, and dm4bem's thermal-circuit table.
Every released format keeps opening.

It offers users load; and the other parts what is imported here.
"""

from symtherm.data.models.load_and_save import save
