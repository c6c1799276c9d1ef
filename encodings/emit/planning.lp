% - story -------------------------------------------------------------
% With -c story=on, an answer also shows each event(Time, What).

% Fluent F becomes true, or false.
#show event(T, now(F))       : story = on, holds(F, T), T > 0, not holds(F, T-1), not won(T-1).
#show event(T, no_longer(F)) : story = on, holds(F, T-1), not holds(F, T), not won(T-1), step(T).
