"""The course: its exercises with their keys, problem sheets, and handing out the lectures as notebooks or as a site.
The lectures themselves are the notebooks in ``lectures/``.

It offers users check, Problem and Sheet; and the other parts what is imported here.
"""

from symtherm.course.lecture_copies import copy_lectures, lecture_files
