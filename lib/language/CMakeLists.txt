shadelab_module(language USES core effect io)
