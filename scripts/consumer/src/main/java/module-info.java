module example {
  requires org.rootvault;
}
