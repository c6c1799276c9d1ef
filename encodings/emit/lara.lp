% - derived -----------------------------------------------------------
drops(N)     :- N = #count { C : drop(C, _) }.
period(I, N) :- route(I, 0, _), N = #count { P : route(I, P, _) }.

% - story -------------------------------------------------------------
% With -c story=on, an answer also shows each event(Time, What).

% Lara walks onto tile C, falls through it, or takes the spear that lies there.
#show event(T, walk(C))        : story = on, enters(C, 0, T).
#show event(T, fall(C))        : story = on, enters(C, K, T), not lands(C, T).
#show event(T, take(spear, C)) : story = on, ends(spear(S, C), T).

% A trap of kind K dies, which stood on tile C.
#show event(T, death(K, C)) : story = on, dies(I, T), trap(I, K), holds(stands(I, C), T-1).

% Tile C is switched by a lever, cracks, or breaks.
#show event(T, switch(C)) : story = on, switched(C, T).
#show event(T, crack(C))  : story = on, holds(cracked(C), T), T > 0, not holds(cracked(C), T-1).
#show event(T, break(C))  : story = on, holds(broken(C), T), T > 0, not holds(broken(C), T-1).
