/** A member's side of replication, without the network: the entries of a group's log, applying them, cutting a primary's journal into them, and whole copies. */
@NullMarked
package io.manyword.storage.replica;

import org.jspecify.annotations.NullMarked;
