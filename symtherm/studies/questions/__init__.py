"""A user's own question: which value meets a condition, and how things go on from a start.
Each answer is a formula where there is one, and else a root that a search has found.
"""

from symtherm.studies.questions.answer import Answer
from symtherm.studies.questions.quantity import question_direct_heat
from symtherm.studies.questions.response import Response, course_of
from symtherm.studies.questions.wall_outputs import wall_output, wall_outputs
from symtherm.studies.questions.wall_question import WallQuestion
