% - level -------------------------------------------------------------
% A cell is open if it has floor. To open a wall, change its fact to on(floor, C), and the reverse to close it.

% - story -------------------------------------------------------------
% With -c story=on, an answer also shows each event(Time, What).

% The player walks onto cell C, or pushes the box on C in direction D.
#show event(T, walk(C))         : story = on, enters(C, D, T), not pushes(C, D, T).
#show event(T, push(box, C, D)) : story = on, pushes(C, D, T).

% A box comes onto the goal C, or leaves it.
#show event(T, cover(goal, C))   : story = on, lands(C, T), on(goal, C).
#show event(T, uncover(goal, C)) : story = on, pushes(C, D, T), on(goal, C).

% - tuning ------------------------------------------------------------
% The tuning is derived from the facts. It fits any level with one player and a goal for each box.
unfit :- error(_).
