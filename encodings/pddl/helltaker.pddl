; Helltaker. A press costs 1 and is followed by two phases: the traps flip, and
; then the hero wins, rests, or pays 1 more for the spikes under him.
(define (domain helltaker)
  (:requirements :adl :typing :action-costs)
  (:types cell direction)
  ; Every wall and demoness is the one cell `wall`, which is never free.
  (:constants u d l r - direction  wall - cell)
  (:predicates
    (next ?from - cell ?way - direction ?to - cell)
    (goal ?c - cell) (key ?c - cell) (spikes ?c - cell)
    (raised ?c - cell) (lowered ?c - cell)
    (hero ?c - cell) (block ?c - cell) (mob ?c - cell) (lock ?c - cell) (free ?c - cell)
    (has-key) (ready) (pressed) (flipped) (won))
  (:functions (total-cost))

  ; - presses ---------------------------------------------------------

  (:action walk
    :parameters (?way - direction ?here ?ahead - cell)
    :precondition (and (ready) (hero ?here) (next ?here ?way ?ahead)
                       (or (free ?ahead) (and (lock ?ahead) (has-key))))
    :effect (and (not (hero ?here)) (hero ?ahead) (not (lock ?ahead)) (free ?ahead)
                 (when (key ?ahead) (has-key))
                 (not (ready)) (pressed) (increase (total-cost) 1)))

  (:action kick-lock
    :parameters (?way - direction ?here ?ahead - cell)
    :precondition (and (ready) (hero ?here) (next ?here ?way ?ahead) (lock ?ahead) (not (has-key)))
    :effect (and (not (ready)) (pressed) (increase (total-cost) 1)))

  (:action slide-block
    :parameters (?way - direction ?here ?ahead ?beyond - cell)
    :precondition (and (ready) (hero ?here) (next ?here ?way ?ahead) (block ?ahead)
                       (next ?ahead ?way ?beyond) (free ?beyond))
    :effect (and (not (block ?ahead)) (free ?ahead) (block ?beyond) (not (free ?beyond))
                 (not (ready)) (pressed) (increase (total-cost) 1)))

  (:action kick-stuck-block
    :parameters (?way - direction ?here ?ahead ?beyond - cell)
    :precondition (and (ready) (hero ?here) (next ?here ?way ?ahead) (block ?ahead)
                       (next ?ahead ?way ?beyond) (not (free ?beyond)))
    :effect (and (not (ready)) (pressed) (increase (total-cost) 1)))

  (:action slide-mob
    :parameters (?way - direction ?here ?ahead ?beyond - cell)
    :precondition (and (ready) (hero ?here) (next ?here ?way ?ahead) (mob ?ahead)
                       (next ?ahead ?way ?beyond) (free ?beyond))
    :effect (and (not (mob ?ahead)) (free ?ahead) (mob ?beyond) (not (free ?beyond))
                 (not (ready)) (pressed) (increase (total-cost) 1)))

  (:action crush-mob
    :parameters (?way - direction ?here ?ahead ?beyond - cell)
    :precondition (and (ready) (hero ?here) (next ?here ?way ?ahead) (mob ?ahead)
                       (next ?ahead ?way ?beyond) (not (free ?beyond)))
    :effect (and (not (mob ?ahead)) (free ?ahead)
                 (not (ready)) (pressed) (increase (total-cost) 1)))

  ; - after a press ---------------------------------------------------

  (:action flip-traps
    :parameters ()
    :precondition (pressed)
    :effect (and (not (pressed)) (flipped)
                 (forall (?c - cell) (and
                   (when (raised ?c) (and (not (raised ?c)) (lowered ?c)))
                   (when (lowered ?c) (and (not (lowered ?c)) (raised ?c)))
                   (when (and (mob ?c) (or (spikes ?c) (lowered ?c)))
                         (and (not (mob ?c)) (free ?c)))))))

  (:action win
    :parameters (?here - cell)
    :precondition (and (flipped) (hero ?here) (goal ?here))
    :effect (and (not (flipped)) (won)))

  (:action rest
    :parameters (?here - cell)
    :precondition (and (flipped) (hero ?here) (not (goal ?here)) (not (spikes ?here)) (not (raised ?here)))
    :effect (and (not (flipped)) (ready)))

  (:action get-hurt
    :parameters (?here - cell)
    :precondition (and (flipped) (hero ?here) (not (goal ?here)) (or (spikes ?here) (raised ?here)))
    :effect (and (not (flipped)) (ready) (increase (total-cost) 1))))
