% - header ------------------------------------------------------------
% In Helltaker that is damage: a press that leaves the hero on spikes costs 2.

% - story -------------------------------------------------------------
% With -c story=on, an answer also shows each event(Time, What).

% The hero walks onto cell C, or kicks the thing on C in direction D.
#show event(T, walk(C))           : story = on, turn(T), holds(hero(C), T), not holds(hero(C), T-1).
#show event(T, kick(block, C, D)) : story = on, kicks(C, D, T), holds(block(C), T-1).
#show event(T, kick(mob, C, D))   : story = on, kicks(C, D, T), holds(mob(C), T-1).
#show event(T, kick(lock, C, D))  : story = on, kicks(C, D, T), holds(lock(C), T-1).

% The mob on C dies, of a kick or on a trap that rises.
#show event(T, death(mob, C)) : story = on, kicks(C, D, T), holds(mob(C), T-1), towards(C, D, B),
                                not holds(mob(B), T).
#show event(T, death(mob, C)) : story = on, kicks(C, D, T), holds(mob(C), T-1), next(C, D, B), taken(B, T).
#show event(T, death(mob, C)) : story = on, ends(mob(C), T), not kicks(C, D, T) : action(D).

% On cell C, the hero takes the key, opens a lock, or is hurt.
#show event(T, take(key, C))  : story = on, holds(hero(C), T), key(C), T > 0, not holds(has_key, T-1).
#show event(T, open(lock, C)) : story = on, ends(lock(C), T).
#show event(T, damage(C))     : story = on, holds(hurt(C), T).
