; Game About Squares. A click costs 1 and lifts a square over the next cell. It
; lands there for free, and if the cell is taken, lifts that square in turn.
(define (domain squares)
  (:requirements :adl :action-costs)
  (:types square column row direction)
  (:constants u d l r - direction)
  (:predicates
    (next-x ?from - column ?way - direction ?to - column)
    (next-y ?from - row ?way - direction ?to - row)
    (arrow ?x - column ?y - row ?way - direction)
    (at ?s - square ?x - column ?y - row) (taken ?x - column ?y - row)
    (facing ?s - square ?way - direction)
    (enters ?s - square ?way - direction ?x - column ?y - row)
    (ready))
  (:functions (total-cost))

  (:action click
    :parameters (?s - square ?way - direction ?x ?nx - column ?y ?ny - row)
    :precondition (and (ready) (at ?s ?x ?y) (facing ?s ?way) (next-x ?x ?way ?nx) (next-y ?y ?way ?ny))
    :effect (and (not (ready)) (not (at ?s ?x ?y)) (not (taken ?x ?y))
                 (enters ?s ?way ?nx ?ny) (increase (total-cost) 1)))

  (:action push
    :parameters (?s ?pushed - square ?way - direction ?x ?nx - column ?y ?ny - row)
    :precondition (and (enters ?s ?way ?x ?y) (at ?pushed ?x ?y) (not (= ?s ?pushed))
                       (next-x ?x ?way ?nx) (next-y ?y ?way ?ny))
    :effect (and (not (enters ?s ?way ?x ?y)) (at ?s ?x ?y)
                 (not (at ?pushed ?x ?y)) (enters ?pushed ?way ?nx ?ny)
                 (forall (?new ?old - direction)
                   (when (and (arrow ?x ?y ?new) (not (= ?new ?old)))
                         (and (facing ?s ?new) (not (facing ?s ?old)))))))

  (:action land
    :parameters (?s - square ?way - direction ?x - column ?y - row)
    :precondition (and (enters ?s ?way ?x ?y) (not (taken ?x ?y)))
    :effect (and (not (enters ?s ?way ?x ?y)) (at ?s ?x ?y) (taken ?x ?y) (ready)
                 (forall (?new ?old - direction)
                   (when (and (arrow ?x ?y ?new) (not (= ?new ?old)))
                         (and (facing ?s ?new) (not (facing ?s ?old))))))))
