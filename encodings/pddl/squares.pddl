; Game About Squares. A click costs 1 and lifts a square over the next cell. The rest is free:
; it turns with any arrow there and lands, and if the cell is taken, lifts that square in turn.
(define (domain squares)
  (:requirements :adl :typing :action-costs)
  (:types square column row direction)
  (:constants u d l r - direction)
  (:predicates
    (next-x ?from - column ?way - direction ?to - column)
    (next-y ?from - row ?way - direction ?to - row)
    (arrow ?x - column ?y - row ?way - direction)
    (at ?s - square ?x - column ?y - row) (taken ?x - column ?y - row)
    (facing ?s - square ?way - direction)
    (lifted ?s - square ?way - direction ?x - column ?y - row)
    (enters ?s - square ?way - direction ?x - column ?y - row)
    (ready))
  (:functions (total-cost))

  (:action click
    :parameters (?s - square ?way - direction ?x ?nx - column ?y ?ny - row)
    :precondition (and (ready) (at ?s ?x ?y) (facing ?s ?way) (next-x ?x ?way ?nx) (next-y ?y ?way ?ny))
    :effect (and (not (ready)) (not (at ?s ?x ?y)) (not (taken ?x ?y))
                 (lifted ?s ?way ?nx ?ny) (increase (total-cost) 1)))

  (:action turn
    :parameters (?s - square ?way - direction ?x - column ?y - row)
    :precondition (lifted ?s ?way ?x ?y)
    :effect (and (not (lifted ?s ?way ?x ?y)) (enters ?s ?way ?x ?y)
                 (forall (?new ?old - direction)
                   (when (and (arrow ?x ?y ?new) (not (= ?new ?old)))
                         (and (facing ?s ?new) (not (facing ?s ?old)))))))

  (:action push
    :parameters (?s ?pushed - square ?way - direction ?x ?nx - column ?y ?ny - row)
    :precondition (and (enters ?s ?way ?x ?y) (at ?pushed ?x ?y) (not (= ?s ?pushed))
                       (next-x ?x ?way ?nx) (next-y ?y ?way ?ny))
    :effect (and (not (enters ?s ?way ?x ?y)) (at ?s ?x ?y)
                 (not (at ?pushed ?x ?y)) (lifted ?pushed ?way ?nx ?ny)))

  (:action land
    :parameters (?s - square ?way - direction ?x - column ?y - row)
    :precondition (and (enters ?s ?way ?x ?y) (not (taken ?x ?y)))
    :effect (and (not (enters ?s ?way ?x ?y)) (at ?s ?x ?y) (taken ?x ?y) (ready))))
