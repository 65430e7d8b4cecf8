/** One node's Raft server, and the state machine that keeps its ledger. */
@NullMarked
package io.manyword.replication.raft;

import org.jspecify.annotations.NullMarked;
