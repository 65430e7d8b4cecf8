/** Replicas and failover. A {@link io.manyword.replication.Node} runs beside each copy of a store, and a {@link io.manyword.replication.Group} administers them. */
@NullMarked
package io.manyword.replication;

import org.jspecify.annotations.NullMarked;
