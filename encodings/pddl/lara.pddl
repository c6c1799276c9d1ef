; Lara Croft GO. Her own three actions cost 1. All that follows from a walk is
; free and forced: she enters the tile, then each trap has its turn, in order.
(define (domain lara)
  (:requirements :adl :typing :action-costs)
  (:types tile direction spear place actor - object  trap - actor)
  (:constants u d l r - direction  lara - actor)
  (:predicates
    ; the level
    (link ?from - tile ?way - direction ?to - tile) (no-link ?from - tile ?way - direction)
    (reaches ?from ?to - tile) (has-lever ?c - tile) (switches ?from ?c - tile)
    (goal ?c - tile) (fragile ?c - tile) (drop ?c ?below - tile) (bottomless ?c - tile)
    (is-snake ?t - trap) (is-saw ?t - trap) (is-spider ?t - trap) (is-lizard ?t - trap)
    (animal ?t - trap) (wakes ?t - trap ?c - tile)
    (route ?t - trap ?p - place ?way - direction ?then - place)
    (follows ?later ?earlier - actor) (under ?lower ?upper - spear)
    ; the state
    (at ?c - tile) (armed) (dead) (won) (lies ?s - spear ?c - tile)
    (inactive ?c - tile) (cracked ?c - tile) (broken ?c - tile)
    (alive ?t - trap) (stands ?t - trap ?c - tile) (faces ?t - trap ?c - tile)
    (due ?t - trap ?p - place) (awake ?t - trap) (remembers ?t - trap ?c - tile)
    ; the phases
    (ready) (entering ?c - tile) (exposed ?c - tile) (landing ?c - tile)
    (turn ?a - actor) (looking ?t - trap) (stepped ?t - trap) (striking ?t - trap))
  (:functions (total-cost))

  ; - Lara's actions --------------------------------------------------

  (:action walk
    :parameters (?way - direction ?here ?ahead - tile)
    :precondition (and (ready) (at ?here) (not (goal ?here)) (link ?here ?way ?ahead))
    :effect (and (not (ready)) (not (at ?here)) (entering ?ahead) (increase (total-cost) 1)))

  (:action lever
    :parameters (?here - tile)
    :precondition (and (ready) (at ?here) (not (goal ?here)) (has-lever ?here))
    :effect (and (increase (total-cost) 1)
                 (forall (?c - tile) (and
                   (when (and (switches ?here ?c) (inactive ?c)) (not (inactive ?c)))
                   (when (and (switches ?here ?c) (not (inactive ?c))) (inactive ?c))))))

  (:action throw
    :parameters (?target ?here - tile ?prey - trap)
    :precondition (and (ready) (at ?here) (not (goal ?here)) (armed) (reaches ?here ?target)
                       (alive ?prey) (animal ?prey) (stands ?prey ?target))
    :effect (and (not (armed)) (increase (total-cost) 1)
                 (forall (?t - trap) (when (and (animal ?t) (stands ?t ?target)) (not (alive ?t))))))

  (:action win
    :parameters (?here - tile)
    :precondition (and (ready) (at ?here) (goal ?here))
    :effect (won))

  ; - entering a tile -------------------------------------------------

  (:action enter
    :parameters (?c - tile)
    :precondition (and (entering ?c) (not (inactive ?c)) (not (broken ?c)))
    :effect (and (not (entering ?c)) (exposed ?c)
                 (forall (?t - trap) (when (and (animal ?t) (stands ?t ?c)) (not (alive ?t))))))

  (:action face-danger
    :parameters (?c - tile)
    :precondition (exposed ?c)
    :effect (and (not (exposed ?c)) (landing ?c)
                 (forall (?t - trap)
                   (when (and (alive ?t) (or (stands ?t ?c) (and (faces ?t ?c) (not (is-saw ?t))))) (dead)))
                 (forall (?s - spear)
                   (when (and (lies ?s ?c) (not (armed))) (and (armed) (not (lies ?s ?c)))))
                 (forall (?s ?lower - spear)
                   (when (and (lies ?s ?c) (not (armed)) (under ?lower ?s)) (lies ?lower ?c)))))

  (:action fall
    :parameters (?c ?below - tile)
    :precondition (and (landing ?c) (cracked ?c) (drop ?c ?below))
    :effect (and (not (landing ?c)) (not (cracked ?c)) (broken ?c) (entering ?below)))

  (:action land
    :parameters (?c - tile ?first - actor)
    :precondition (and (landing ?c) (not (cracked ?c)) (not (dead)) (follows ?first lara))
    :effect (and (not (landing ?c)) (at ?c) (when (fragile ?c) (cracked ?c)) (turn ?first)))

  ; - a trap moves ----------------------------------------------------

  (:action stay
    :parameters (?t - trap)
    :precondition (and (turn ?t) (or (not (alive ?t)) (is-snake ?t)))
    :effect (and (not (turn ?t)) (striking ?t)))

  (:action check-footing
    :parameters (?t - trap ?here - tile)
    :precondition (and (turn ?t) (alive ?t) (or (is-saw ?t) (is-spider ?t)) (stands ?t ?here))
    :effect (and (not (turn ?t))
                 (when (inactive ?here) (striking ?t))
                 (when (not (inactive ?here)) (looking ?t))))

  (:action wait-at-dead-end
    :parameters (?t - trap ?faced - tile ?p ?then - place ?way - direction)
    :precondition (and (looking ?t) (faces ?t ?faced) (due ?t ?p) (route ?t ?p ?way ?then)
                       (no-link ?faced ?way))
    :effect (and (not (looking ?t)) (striking ?t)))

  (:action wait-for-tile
    :parameters (?t - trap ?faced ?onward - tile ?p ?then - place ?way - direction)
    :precondition (and (looking ?t) (faces ?t ?faced) (due ?t ?p) (route ?t ?p ?way ?then)
                       (link ?faced ?way ?onward) (inactive ?onward))
    :effect (and (not (looking ?t)) (striking ?t)))

  ; Where an atom is both deleted and added, the add wins.
  (:action patrol
    :parameters (?t - trap ?faced ?onward - tile ?p ?then - place ?way - direction)
    :precondition (and (looking ?t) (faces ?t ?faced) (due ?t ?p) (route ?t ?p ?way ?then)
                       (link ?faced ?way ?onward) (not (inactive ?onward)))
    :effect (and (not (looking ?t)) (stepped ?t)
                 (forall (?c - tile) (not (stands ?t ?c))) (stands ?t ?faced)
                 (not (faces ?t ?faced)) (faces ?t ?onward)
                 (not (due ?t ?p)) (due ?t ?then)))

  (:action sleep
    :parameters (?t - trap ?laras - tile)
    :precondition (and (turn ?t) (alive ?t) (is-lizard ?t) (not (awake ?t)) (at ?laras))
    :effect (and (not (turn ?t)) (striking ?t)
                 (when (wakes ?t ?laras) (and (awake ?t) (remembers ?t ?laras)))))

  (:action chase
    :parameters (?t - trap ?faced ?remembered ?laras - tile)
    :precondition (and (turn ?t) (alive ?t) (is-lizard ?t)
                       (faces ?t ?faced) (remembers ?t ?remembered) (at ?laras))
    :effect (and (not (turn ?t)) (stepped ?t)
                 (forall (?c - tile) (not (stands ?t ?c))) (stands ?t ?faced)
                 (not (faces ?t ?faced)) (faces ?t ?remembered)
                 (not (remembers ?t ?remembered)) (remembers ?t ?laras)))

  ; - a trap treads and strikes ---------------------------------------

  (:action tread
    :parameters (?t - trap ?c - tile)
    :precondition (and (stepped ?t) (stands ?t ?c))
    :effect (and (not (stepped ?t)) (striking ?t)
                 (when (and (not (is-saw ?t)) (fragile ?c) (not (cracked ?c)) (not (broken ?c)))
                       (cracked ?c))
                 (when (and (not (is-saw ?t)) (cracked ?c) (bottomless ?c))
                       (and (not (cracked ?c)) (broken ?c) (not (alive ?t))))))

  (:action strike
    :parameters (?t - trap ?laras - tile ?next - actor)
    :precondition (and (striking ?t) (at ?laras) (follows ?next ?t))
    :effect (and (not (striking ?t)) (turn ?next)
                 (when (and (alive ?t) (is-saw ?t) (stands ?t ?laras)) (dead))
                 (when (and (alive ?t) (not (is-saw ?t)) (faces ?t ?laras)) (dead))
                 (forall (?prey - trap ?c - tile)
                   (when (and (alive ?t) (is-saw ?t) (faces ?t ?c) (animal ?prey) (stands ?prey ?c))
                         (not (alive ?prey))))))

  (:action survive
    :parameters ()
    :precondition (and (turn lara) (not (dead)))
    :effect (and (not (turn lara)) (ready))))
