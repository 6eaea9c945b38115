"""``check`` for a web page: the scripts that judge a typed answer, and the key in the form that they take.

They give the same verdicts as ``check``, and for a number the same hints.
"""

from symtherm.course.in_browsers.keys import checking_scripts, checking_tables, key_for_browsers
