shadelab_module(shadergen USES core effect scene language technique rewrite)
