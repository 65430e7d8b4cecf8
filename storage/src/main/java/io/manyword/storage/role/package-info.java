/** What applications see of replication: whether their store may be written, and how far its commits are confirmed. */
@NullMarked
package io.manyword.storage.role;

import org.jspecify.annotations.NullMarked;
