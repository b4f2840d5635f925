MACHINE Tank
CONSTANTS capacity
PROPERTIES capacity : NAT1
VARIABLES level
INVARIANT level : NAT & level <= capacity
ASSERTIONS capacity - level : NAT
INITIALISATION level := 0
OPERATIONS
  fill(amount) = PRE amount : NAT & amount <= capacity THEN level := level + amount END;
  drain(amount) = PRE amount : NAT & amount <= level THEN level := level - amount END
END
