shadelab_module(language USES core io)
