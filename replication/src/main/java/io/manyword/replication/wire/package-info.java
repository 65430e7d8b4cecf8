/** How nodes and administrators reach each other through Ratis: addresses, certificates, settings and the few calls beside the log. */
@NullMarked
package io.manyword.replication.wire;

import org.jspecify.annotations.NullMarked;
