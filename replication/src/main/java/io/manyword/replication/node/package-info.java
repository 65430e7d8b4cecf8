/** What a node does with its store: following, leading, rebuilding, and answering its peers. */
@NullMarked
package io.manyword.replication.node;

import org.jspecify.annotations.NullMarked;
