; Lunar Lockout. A slide costs 1 and takes the robot one cell. It then glides on
; for free until it stops before another. One that reaches the edge is stuck.
(define (domain lunar)
  (:requirements :strips :typing :negative-preconditions :action-costs)
  (:types robot cell direction)
  (:constants u d l r - direction)
  (:predicates
    (next ?from - cell ?way - direction ?to - cell)
    (at ?robot - robot ?c - cell) (taken ?c - cell)
    (passes ?robot - robot ?way - direction ?c - cell)
    (ready))
  (:functions (total-cost))

  (:action slide
    :parameters (?robot - robot ?way - direction ?here ?ahead - cell)
    :precondition (and (ready) (at ?robot ?here) (next ?here ?way ?ahead) (not (taken ?ahead)))
    :effect (and (not (ready)) (not (at ?robot ?here)) (not (taken ?here))
                 (passes ?robot ?way ?ahead) (increase (total-cost) 1)))

  (:action glide
    :parameters (?robot - robot ?way - direction ?here ?ahead - cell)
    :precondition (and (passes ?robot ?way ?here) (next ?here ?way ?ahead) (not (taken ?ahead)))
    :effect (and (not (passes ?robot ?way ?here)) (passes ?robot ?way ?ahead)))

  (:action stop
    :parameters (?robot - robot ?way - direction ?here ?ahead - cell)
    :precondition (and (passes ?robot ?way ?here) (next ?here ?way ?ahead) (taken ?ahead))
    :effect (and (not (passes ?robot ?way ?here)) (at ?robot ?here) (taken ?here) (ready))))
