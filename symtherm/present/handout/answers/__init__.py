"""The handout of an answer: the question, the diagram, the data, the steps that lead to it, and nothing else."""

from symtherm.present.handout.answers.answer_handout import ANSWER_SECTIONS, AnswerHandout, SharedWorking
from symtherm.present.handout.answers.legend import Legend, network_legend, wall_legend
from symtherm.present.handout.answers.part import Part, part_of, part_of_outputs
